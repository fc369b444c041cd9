//! An HL7 FHIR R4 Bundle of Appointments.
//!
//! It keeps to what the strictest profile that we know of accepts: each has an `id`, and none a
//! `description`, a `slot` or an `appointmentType`.

use jiff::{Timestamp, ZonedDateTime};
use serde::Serialize;
use uuid::Uuid;

use super::Events;
use super::events::Event;

#[derive(Serialize)]
#[serde(tag = "resourceType")]
struct Bundle {
    r#type: &'static str,
    timestamp: String,
    /// FHIR forbids empty lists.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    entry: Vec<Entry>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Entry {
    full_url: String,
    resource: Appointment,
}

#[derive(Serialize)]
#[serde(tag = "resourceType", rename_all = "camelCase")]
struct Appointment {
    id: String,
    identifier: [Identifier; 1],
    status: &'static str,
    service_type: [Concept; 1],
    start: String,
    end: String,
    minutes_duration: i64,
    comment: String,
    participant: Vec<Participant>,
}

#[derive(Serialize)]
struct Identifier {
    system: String,
    value: String,
}

#[derive(Serialize)]
struct Concept {
    text: &'static str,
}

#[derive(Serialize)]
struct Participant {
    actor: Reference,
    status: &'static str,
}

/// We do not know a server's own ids, so references go by the department's.
#[derive(Serialize)]
struct Reference {
    r#type: &'static str,
    identifier: Identifier,
    display: String,
}

impl Events {
    /// A Bundle in JSON. Machine checks are no patient's appointments, and are left out.
    pub fn to_fhir(&self) -> String {
        let systems = ["appointment", "patient", "machine"].map(|kind| self.namespace(kind));
        let entries = self.identified().filter(|(_, event)| event.patient().is_some());
        let entries = entries.map(|(id, event)| Entry {
            full_url: id.urn().to_string(),
            resource: appointment(id, event, systems),
        });
        let timestamp = format!("{:.0}", Timestamp::now());
        let bundle = Bundle { r#type: "collection", timestamp, entry: entries.collect() };
        serde_json::to_string_pretty(&bundle).expect("a bundle is plain data") + "\n"
    }
}

fn appointment(id: Uuid, event: &Event, [appointments, patients, machines]: [Uuid; 3]) -> Appointment {
    let Event { appointment, start, end, .. } = event;
    let actors = [("Patient", patients, &appointment.patient), ("Device", machines, &appointment.machine)];
    let participants = actors.into_iter().filter(|(.., id)| !id.is_empty()).map(|(r#type, system, id)| {
        let actor = Reference { r#type, identifier: identifier(system, id), display: string(id) };
        Participant { actor, status: "accepted" }
    });
    let fraction = event.fraction().map(|fraction| format!(", {fraction}")).unwrap_or_default();
    Appointment {
        id: id.to_string(),
        identifier: [identifier(appointments, &appointment.id)],
        status: "booked",
        service_type: [Concept { text: "Radiotherapy" }],
        start: instant(start),
        end: instant(end),
        minutes_duration: start.duration_until(end).as_mins().max(1),
        comment: string(&format!("Course {}{fraction}", appointment.course)),
        participant: participants.collect(),
    }
}

fn identifier(system: Uuid, value: &str) -> Identifier {
    Identifier { system: system.urn().to_string(), value: string(value) }
}

/// An offset can have no seconds here, though some zones once had them.
fn instant(time: &ZonedDateTime) -> String {
    match time.offset() {
        offset if offset.seconds() % 60 == 0 => time.timestamp().display_with_offset(offset).to_string(),
        _ => time.timestamp().to_string(),
    }
}

/// The schema allows neither control characters nor unusual spaces, such as the no-break one.
fn string(text: &str) -> String {
    text.replace(|c: char| c.is_control() || c.is_whitespace() || c == '\u{feff}', " ")
}
