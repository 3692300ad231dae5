//! The page's HTML, with its style and script inside it.

/// Each module comes after those that it imports.
const MODULES: &[&str] = &[
    include_str!("../../page/dom.js"),
    include_str!("../../page/server.js"),
    include_str!("../../page/tree.js"),
    include_str!("../../page/rows.js"),
    include_str!("../../page/metadata.js"),
    include_str!("../../page/drawing.js"),
    include_str!("../../page/viewport.js"),
    include_str!("../../page/table.js"),
    include_str!("../../page/sections.js"),
    include_str!("../../page/newcomers.js"),
    include_str!("../../page/timeline.js"),
    include_str!("../../page/history.js"),
    include_str!("../../page/saving.js"),
    include_str!("../../page/viewer.js"),
    include_str!("../../page/heat.js"),
    include_str!("../../page/plots.js"),
    include_str!("../../page/main.js"),
];
const STYLE: &str = include_str!("../../page/style.css");

/// The page that fetches its data from the server that sent it.
pub(crate) fn live() -> String {
    around("null")
}

/// The page around a report's JSON.
pub(super) fn around(json: &str) -> String {
    // Within a script element, only `<` can end it or start a comment.
    let json = json.replace('<', "\\u003c");
    // The modules share one scope here, so an import takes one line and names are unique.
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    let script: String = lines.filter(|line| !line.starts_with("import ")).collect();
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; connect-src 'self'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>copep</title>
<style>
{STYLE}</style>
<body>
<noscript>This report needs JavaScript.</noscript>
<script id="report" type="application/json">{json}</script>
<script type="module">
{script}</script>
</html>
"#
    )
}

#[cfg(test)]
mod tests {
    use copep_model::options::Method;

    use crate::testing::report;

    #[test]
    fn a_name_cannot_end_the_script_that_holds_it() {
        let page = report(&[(Method::Core, "('</script><!--',B,C);")]).html();
        assert_eq!(page.matches("</script").count(), 2);
        assert!(!page.contains("<!--"));
    }
}
