//! What other programs say of a branch or a tree, in labels and in comments.

/// The keys under which support is given, the best first, and whether it is then a share.
const SUPPORT_KEYS: [(&str, bool); 7] = [
    ("posterior", true),
    ("prob", true),
    ("pp1", true),
    ("support", false),
    ("bootstrap", false),
    ("label", false),
    ("B", false),
];

/// A branch's support as it is written.
#[derive(Clone, Copy)]
pub(super) struct Written {
    pub value: f64,
    /// Whether it is a share if it is at most 1, as `1.0` and `prob=1` are.
    may_be_share: bool,
}

pub(super) fn number(word: &str) -> Option<f64> {
    word.parse().ok().filter(|number: &f64| number.is_finite())
}

impl Written {
    /// A number, or the last of several that are joined by `/`.
    fn plain(text: &str) -> Option<Self> {
        let last = text.rsplit('/').next()?.trim();
        Some(Self { value: number(last)?, may_be_share: last.contains('.') })
    }

    /// The support in a label or a comment: a number, or a list such as `&prob=0.9,length=2`.
    pub fn in_text(text: &str) -> Option<Self> {
        let fields =
            || text.split([',', ';', ':', '&', '[', ']']).filter_map(|it| it.split_once('='));
        let under = |(wanted, is_share): (&str, bool)| {
            let (_, value) = fields().find(|(key, _)| key.trim() == wanted)?;
            let plain = Self::plain(value.trim_matches('"'))?;
            Some(Self { may_be_share: plain.may_be_share || is_share, ..plain })
        };
        match text.contains('=') {
            true => SUPPORT_KEYS.into_iter().find_map(under),
            false => Self::plain(text),
        }
    }
}

/// What turns a tree's support values into percentages. They are shares if none is above 1, unless
/// all are whole and few are 1: ASTRAL writes a certain branch as `1`.
pub(super) fn scale(supports: &[Written]) -> f64 {
    let ones = supports.iter().filter(|it| it.value == 1.0).count();
    let seem_shares =
        supports.iter().any(|it| it.may_be_share) || (ones > 1 && 2 * ones > supports.len());
    if seem_shares && supports.iter().all(|it| it.value <= 1.0) { 100.0 } else { 1.0 }
}

/// The text of the weight in a comment such as `&W 0.25` or `&W 1/4`.
pub(super) fn weight_in(comment: &str) -> Option<&str> {
    let rest = comment.trim().strip_prefix('&')?.strip_prefix(['W', 'w'])?;
    rest.starts_with(char::is_whitespace).then(|| rest.trim())
}

pub(super) fn weight(text: &str) -> Option<f64> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    Some(number(above.trim())? / number(below.trim())?).filter(|it| it.is_finite() && *it >= 0.0)
}
