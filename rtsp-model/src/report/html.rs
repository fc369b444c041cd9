//! Packs a page's data, styles and scripts into one file.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::ser::{Serialize, SerializeMap, Serializer};
use sha2::{Digest, Sha256};

use super::Page;

const FRAME: &str = include_str!("web/page.html");

const STYLE: &str =
    concat!(include_str!("web/page.css"), include_str!("web/views.css"), include_str!("web/print.css"));

/// Modules cannot import each other from within one file, so these share a scope.
const SCRIPT: &str = concat!(
    include_str!("web/numbers.js"),
    include_str!("web/dom.js"),
    include_str!("web/diary.js"),
    include_str!("web/attention.js"),
    include_str!("web/heat-map.js"),
    include_str!("web/timeline.js"),
    include_str!("web/sheets.js"),
    include_str!("web/search.js"),
    include_str!("web/charts.js"),
    include_str!("web/comparison.js"),
    include_str!("web/gantt.js"),
    include_str!("web/main.js"),
);

impl Page {
    /// The report: one file that loads nothing else.
    pub fn to_html(&self) -> String {
        // The data goes in last, so that nothing in it is taken for a placeholder.
        FRAME
            .replace("{policy}", &policy())
            .replace("{style}", STYLE)
            .replace("{script}", SCRIPT)
            .replace("{data}", &self.to_inert_json())
    }

    /// Only a `<` can end a script element or start a comment in it, and JSON has that only in strings.
    fn to_inert_json(&self) -> String {
        serde_json::to_string(&Data(self)).expect("a page is plain data").replace('<', "\\u003c")
    }
}

/// A page as its scripts get it. That is no format to rely on, so a page itself does not serialise.
struct Data<'a>(&'a Page);

impl Serialize for Data<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (page, mut map) = (self.0, serializer.serialize_map(None)?);
        map.serialize_entry("title", &page.title)?;
        map.serialize_entry("subject", &page.subject)?;
        map.serialize_entry("objective", &page.objective)?;
        map.serialize_entry("trace", &page.trace.points)?;
        map.serialize_entry("figures", &page.figures)?;
        map.serialize_entry("notices", &page.notices)?;
        map.serialize_entry("diary", &page.diary)?;
        map.serialize_entry("gantt", &page.gantt)?;
        map.serialize_entry("gantt_days", &page.gantt_days)?;
        map.serialize_entry("waiting", &page.waiting)?;
        map.serialize_entry("tables", &page.tables)?;
        map.serialize_entry("comparison", &page.comparison)?;
        map.end()
    }
}

/// The browser may run our own style and script, and may neither fetch anything nor parse a string as markup.
fn policy() -> String {
    // A browser hashes the text after it has normalised the line ends, which a checkout may have changed.
    let [style, script] =
        [STYLE, SCRIPT].map(|source| STANDARD.encode(Sha256::digest(source.replace("\r\n", "\n"))));
    format!(
        "default-src 'none'; style-src 'sha256-{style}'; script-src 'sha256-{script}'; img-src data:; \
         base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'; trusted-types 'none'"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_can_leave_the_data() {
        let title = "</script><!--<script>{script}{data}\u{2028}";
        let html = Page::default().titled(title, "").to_html();
        let data = html.split(r#"id="data">"#).nth(1).unwrap().split('<').next().unwrap();
        assert_eq!(serde_json::from_str::<serde_json::Value>(data).unwrap()["title"], title);
        assert_eq!(html.matches("</script").count(), 2);
    }
}
