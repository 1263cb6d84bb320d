//! What was heard, told as calls and messages.

use c6k_dmr::{Addresses, Burst, Csbk, DataHeader, FullLc, Kind, Slot, Source, TalkerAlias};

use crate::heard::{CALL_TIMEOUT_MS, Heard};
use crate::number::counted;

const SERVICE_OPTIONS: [(u8, &str); 3] = [
    (0x80, "emergency"),
    (0x40, "encrypted"),
    (0x08, "broadcast"),
];
const EVERYONE: u32 = 0xFF_FFFF;

/// A voice call in progress.
#[derive(Debug)]
struct Call {
    first_ms: f64,
    last: Heard,
    addresses: Option<Addresses>,
    voice_bursts: u64,
    alias: TalkerAlias,
    told_alias: Option<String>,
}

#[derive(Debug, Default)]
struct Lane {
    call: Option<Call>,
    /// The last burst outside a call, and how often it has come again.
    repeated: Option<(Heard, u64)>,
}

/// Turns bursts into lines of a log, as they come.
#[derive(Debug, Default)]
pub struct CallLog {
    lanes: [Lane; 2],
    lines: Vec<String>,
}

impl CallLog {
    /// The lines that this burst adds.
    pub fn add(&mut self, heard: &Heard) -> Vec<String> {
        for lane in &mut self.lanes {
            lane.expire(heard.time_ms, &mut self.lines);
        }
        if let Some(burst) = heard.report.burst {
            self.lanes[heard.lane].add(heard, &burst, &mut self.lines);
        }
        std::mem::take(&mut self.lines)
    }

    /// The lines that close the log.
    pub fn finish(mut self) -> Vec<String> {
        for lane in &mut self.lanes {
            lane.end_repeats(&mut self.lines);
            lane.end_call("is heard no more", &mut self.lines);
        }
        // Each begins with its time.
        self.lines.sort();
        self.lines
    }
}

impl Lane {
    fn expire(&mut self, now_ms: f64, lines: &mut Vec<String>) {
        let is_old = |heard: &Heard| now_ms - heard.time_ms > CALL_TIMEOUT_MS;
        if self.call.as_ref().is_some_and(|call| is_old(&call.last)) {
            self.end_call("fades out", lines);
        }
        if self
            .repeated
            .as_ref()
            .is_some_and(|(heard, _)| is_old(heard))
        {
            self.end_repeats(lines);
        }
    }

    fn add(&mut self, heard: &Heard, burst: &Burst, lines: &mut Vec<String>) {
        let kind = burst.kind();
        if kind.voice_index().is_some() || (kind == Kind::VoiceHeader && heard.report.ok) {
            self.end_repeats(lines);
            return self.add_to_call(heard, burst, lines);
        }
        if kind == Kind::Terminator
            && let Some(call) = &mut self.call
        {
            call.last = *heard;
            call.addresses = call.addresses.or(heard.addresses);
            self.repeated = Some((*heard, 0));
            return self.end_call("ends", lines);
        }
        if heard.report.ok && !matches!(kind, Kind::PiHeader | Kind::ReverseChannel) {
            self.end_call("breaks off", lines);
        }
        match &mut self.repeated {
            Some((last, count)) if last.report.burst == Some(*burst) => {
                (*last, *count) = (*heard, *count + 1);
            }
            _ => {
                self.end_repeats(lines);
                self.repeated = Some((*heard, 0));
                lines.push(line(heard, &describe(heard, burst)));
            }
        }
    }

    fn add_to_call(&mut self, heard: &Heard, burst: &Burst, lines: &mut Vec<String>) {
        let is_header = burst.kind() == Kind::VoiceHeader;
        if let Some(call) = &self.call {
            let other_talker = call
                .addresses
                .zip(heard.addresses)
                .is_some_and(|(old, new)| old != new);
            if other_talker || (is_header && call.voice_bursts > 0) {
                self.end_call("breaks off", lines);
            }
        }
        let call = self.call.get_or_insert_with(|| Call {
            first_ms: heard.time_ms,
            last: *heard,
            addresses: None,
            voice_bursts: 0,
            alias: TalkerAlias::default(),
            told_alias: None,
        });
        call.last = *heard;
        call.voice_bursts += u64::from(!is_header);
        if let Some(news) = burst
            .link_control()
            .and_then(|lc| call.learn(&lc, is_header))
        {
            lines.push(line(heard, &news));
        }
    }

    fn end_call(&mut self, how: &str, lines: &mut Vec<String>) {
        if let Some(call) = self.call.take() {
            let name = call
                .addresses
                .map_or("call from an unknown radio".to_owned(), call_name);
            let seconds = (call.last.time_ms - call.first_ms) / 1000.0;
            let voice = counted(call.voice_bursts, "voice burst");
            lines.push(line(
                &call.last,
                &format!("{name} {how} after {seconds:.1} s, {voice}"),
            ));
        }
    }

    fn end_repeats(&mut self, lines: &mut Vec<String>) {
        if let Some((last, count @ 1..)) = self.repeated.take()
            && let Some(burst) = last.report.burst
        {
            let text = format!(
                "{} repeated {} up to here",
                noun(burst.kind()),
                counted(count, "time")
            );
            lines.push(line(&last, &text));
        }
    }
}

impl Call {
    /// What is new in this LC.
    fn learn(&mut self, lc: &FullLc, is_header: bool) -> Option<String> {
        if let Some(addresses) = lc.addresses() {
            self.addresses.replace(addresses).is_none().then(|| {
                let options = SERVICE_OPTIONS
                    .iter()
                    .filter(|(bit, _)| lc.options() & bit != 0);
                let options: String = options.map(|(_, name)| format!(", {name}")).collect();
                let how = if is_header { "starts" } else { "joined late" };
                format!("{} {how}{options}", call_name(addresses))
            })
        } else if self.alias.add(lc) {
            let alias: String = self.alias.text()?.collect();
            let news = format!("talker alias {:?}", alias.trim_end_matches(['\0', ' ']));
            (self.told_alias.replace(alias) != self.told_alias).then_some(news)
        } else {
            let position = lc.position()?;
            Some(format!(
                "position {:.5}, {:.5}",
                position.latitude, position.longitude
            ))
        }
    }
}

fn line(heard: &Heard, text: &str) -> String {
    let sender = match heard.report.source {
        Source::Bs => "repeater",
        Source::Ms => "radio",
        Source::Direct1 | Source::Direct2 => "direct",
    };
    let slot = match heard.detail.slot {
        Some(Slot::One) => "slot 1",
        Some(Slot::Two) => "slot 2",
        None => "",
    };
    let colour_code = heard.report.burst.map_or(0, |burst| burst.colour_code);
    format!(
        "{:9.3} s  {sender:8} {slot:6}  CC {colour_code:<2}  {text}",
        heard.time_ms / 1000.0
    )
}

fn call_name(
    Addresses {
        source,
        destination,
        group,
    }: Addresses,
) -> String {
    let reach = match (group, destination) {
        (true, EVERYONE) => "all",
        (true, _) => "group",
        (false, _) => "private",
    };
    format!("{reach} call from {source} to {destination}")
}

fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::PiHeader => "privacy header",
        Kind::VoiceHeader => "voice header",
        Kind::Csbk => "control block",
        Kind::MbcHeader => "multi-block control header",
        Kind::MbcBlock => "multi-block control",
        Kind::DataHeader => "data header",
        Kind::Rate1_2 => "rate 1/2 data",
        Kind::Rate3_4 => "rate 3/4 data",
        Kind::Rate1 => "rate 1 data",
        Kind::Usbd => "single-block data",
        Kind::ReverseChannel => "reverse channel",
        other => other.name(),
    }
}

fn describe(heard: &Heard, burst: &Burst) -> String {
    let mut words = vec![noun(burst.kind()).to_owned()];
    let name = match (burst.kind(), burst.payload().try_into()) {
        (Kind::Csbk, Ok(bytes)) => Csbk(bytes).name(),
        (Kind::DataHeader, Ok(bytes)) => DataHeader(bytes).name(),
        _ => None,
    };
    words.extend(
        name.filter(|_| heard.report.ok)
            .map(|name| format!("({name})")),
    );
    words.extend(heard.addresses.map(
        |Addresses {
             source,
             destination,
             group,
         }| {
            format!(
                "from {source} to {}{destination}",
                if group { "group " } else { "" }
            )
        },
    ));
    if burst.kind() != Kind::Idle {
        words.push(format!("[{}]", hex::encode_upper(burst.payload())));
    }
    if !heard.report.ok {
        words.push("failed its check".to_owned());
    }
    words.join(" ")
}
