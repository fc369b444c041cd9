//! iCalendar, as RFC 5545 has it.
//!
//! Times are in UTC. Unlike a local time, that names one instant even on the night when the clocks go back,
//! and it does not depend on the zone rules that a reader has.

use std::fmt::Display;

use jiff::Timestamp;

use super::Events;
use super::events::{Event, Owner};

const LONGEST_LINE: usize = 75;

impl Events {
    /// A calendar. Importing a later one updates its events, since they keep their `UID`.
    pub fn to_icalendar(&self) -> String {
        let now = Timestamp::now();
        let mut lines = Lines::default();
        lines.add("BEGIN", "VCALENDAR");
        lines.add("VERSION", "2.0");
        lines.add("PRODID", concat!("-//Fractio//Fractio ", env!("CARGO_PKG_VERSION"), "//EN"));
        for property in ["NAME", "X-WR-CALNAME"] {
            lines.add_text(property, &self.calendar_name());
        }
        for (uid, event) in self.identified() {
            lines.add("BEGIN", "VEVENT");
            lines.add("UID", uid);
            lines.add("SEQUENCE", event.appointment.revision);
            for (property, time) in
                [("DTSTAMP", now), ("DTSTART", event.start.timestamp()), ("DTEND", event.end.timestamp())]
            {
                lines.add(property, time.strftime("%Y%m%dT%H%M%SZ"));
            }
            lines.add_text("SUMMARY", &self.summary(event));
            lines.add_text("LOCATION", &listed([&event.appointment.machine, &self.clinic]));
            lines.add("STATUS", "CONFIRMED");
            lines.add("END", "VEVENT");
        }
        if self.iter().next().is_none() {
            lines.add_utc_zone();
        }
        lines.add("END", "VCALENDAR");
        lines.0
    }

    fn calendar_name(&self) -> String {
        match &self.owner {
            Owner::Department | Owner::Patient(_) | Owner::Course(_) => {
                listed(["Radiotherapy", &self.clinic])
            }
            Owner::Linac(id) => listed([id, &self.clinic]),
        }
    }

    /// A patient's calendar ends up on a phone, so it holds neither an id nor a diagnosis.
    fn summary(&self, event: &Event) -> String {
        let (appointment, fraction) = (&event.appointment, event.fraction().unwrap_or_default());
        match self.owner {
            _ if event.patient().is_none() => listed(["Other use", &appointment.protocol]),
            Owner::Patient(_) | Owner::Course(_) => listed(["Radiotherapy", &fraction]),
            Owner::Department | Owner::Linac(_) => {
                let course = format!("course {}", appointment.course);
                listed([&appointment.patient, &course, &appointment.protocol, &fraction])
            }
        }
    }
}

/// Those of the parts that are known.
fn listed<const N: usize>(parts: [&str; N]) -> String {
    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(", ")
}

/// Content lines, escaped and folded.
#[derive(Default)]
struct Lines(String);

impl Lines {
    fn add(&mut self, property: &str, value: impl Display) {
        let mut length = 0;
        for character in format!("{property}:{value}").chars() {
            if length + character.len_utf8() > LONGEST_LINE {
                self.0 += "\r\n ";
                length = 1;
            }
            self.0.push(character);
            length += character.len_utf8();
        }
        self.0 += "\r\n";
    }

    fn add_text(&mut self, property: &str, text: &str) {
        let mut escaped = String::new();
        for character in text.replace("\r\n", "\n").chars() {
            match character {
                '\\' | ';' | ',' => escaped.extend(['\\', character]),
                '\n' | '\r' => escaped += "\\n",
                _ if character.is_control() => escaped.push(' '),
                _ => escaped.push(character),
            }
        }
        self.add(property, escaped);
    }

    /// A calendar must have some component, and this one says nothing.
    fn add_utc_zone(&mut self) {
        self.0 += "BEGIN:VTIMEZONE\r\nTZID:UTC\r\nBEGIN:STANDARD\r\nDTSTART:19700101T000000\r\n\
                   TZOFFSETFROM:+0000\r\nTZOFFSETTO:+0000\r\nEND:STANDARD\r\nEND:VTIMEZONE\r\n";
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_start_a_line_of_its_own() {
        let mut lines = Lines::default();
        lines.add_text("SUMMARY", "a\\b;c,d\r\nEND:VEVENT\re\u{7}");
        assert_eq!(lines.0, "SUMMARY:a\\\\b\\;c\\,d\\nEND:VEVENT\\ne \r\n");
    }

    #[test]
    fn lines_are_folded_by_bytes_but_between_characters() {
        for padding in 0..80 {
            let text = "x".repeat(padding) + &"é 漢𝄞".repeat(20);
            let mut lines = Lines::default();
            lines.add("NAME", &text);
            assert!(lines.0.split("\r\n").all(|line| line.len() <= LONGEST_LINE));
            assert_eq!(lines.0.replace("\r\n ", ""), format!("NAME:{text}\r\n"));
        }
    }
}
