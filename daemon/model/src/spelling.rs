//! Choices that are read and written as one word each.

/// Gives an enum `ALL`, `word`, `FromStr` and `Display`, from the word for each variant.
#[macro_export]
macro_rules! spell {
    ($name:ident { $($variant:ident = $word:literal),+ }) => {
        impl $name {
            /// Every choice.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The word for this choice.
            pub fn word(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }
        }

        impl std::str::FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> std::result::Result<Self, String> {
                let found = Self::ALL.iter().copied().find(|choice| choice.word() == text);
                found.ok_or_else(|| format!("`{text}` is not one of {}", [$($word),+].join(", ")))
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.word())
            }
        }
    };
}
