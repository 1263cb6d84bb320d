//! With one burst in ten lost, each confirmed text arrives exactly once or is reported as failed.

use c6k_dmr::Slot;
use c6k_regmap::Personality;
use c6k_tests::lossy_texts::{Tally, exchange, impolite_pair};
use c6k_tests::radios::{Air, settings, through_repeater};

/// `exchange` checks each text's fate. To fail them all would pass that.
fn assert_nearly_all_arrive(tally: Tally) {
    assert!(tally.delivered >= 98, "{tally:?}");
    assert!(
        (6..=14).contains(&(100 * tally.lost / tally.bursts)),
        "{tally:?}"
    );
}

#[test]
fn a_hundred_texts_go_direct() {
    for seed in 0..10 {
        assert_nearly_all_arrive(exchange(
            &mut Air::software(),
            [1, 2].map(settings),
            100,
            seed,
        ));
    }
}

#[test]
fn a_hundred_texts_go_through_a_repeater() {
    for seed in 0..10 {
        let mut air = Air::software();
        air.repeater(3000, 5000);
        let radios = [1, 2].map(|id| through_repeater(id, Slot::Two));
        assert_nearly_all_arrive(exchange(&mut air, radios, 100, seed));
    }
}

#[test]
fn a_text_in_each_format_goes_through_two_boards() {
    let mut air = Air::boards(Personality::C6000);
    let tally = exchange(&mut air, impolite_pair(), 4, 1);
    assert!(tally.delivered == 4 && tally.lost >= 2, "{tally:?}");
}
