//! A progress bar for long runs. It shows only when standard error is a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar that counts `unit`s, up to `total` if that is known, and clears itself when dropped.
pub fn bar(total: Option<u64>, unit: &str) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (
            ProgressBar::new(total),
            format!("{{wide_bar}} {{pos}}/{{len}} {unit}, {{eta}} left"),
        ),
        None => (
            ProgressBar::no_length(),
            format!("{{pos}} {unit} in {{elapsed}}"),
        ),
    };
    let style = ProgressStyle::with_template(&template).expect("both templates are well formed");
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}
