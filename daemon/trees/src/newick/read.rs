//! Trees from text.

use std::io::BufRead;

use copep_model::{Named, Node, Tree};
use rustc_hash::FxHashMap;

use super::annotations::{self, Written, number};
use super::tokens::{Position, Token, Tokens};
use super::{Cause, Error};
use crate::reshape::assemble;

/// Reads text that holds exactly one tree, as [`Reader`] does.
pub fn read(text: &str) -> Result<Named<Tree>, Error> {
    let mut reader = Reader::new(text.as_bytes());
    let tree = reader.next().unwrap_or_else(|| Err(reader.tokens.start.error(Cause::NoTree)))?;
    if reader.find_tree()? {
        return Err(reader.tokens.start.error(Cause::SecondTree));
    }
    Ok(tree)
}

/// Reads the trees of a Newick or NEXUS file one at a time, and stops at the first error.
///
/// Taxa are numbered as they appear, and underscores are kept. A number after `)` is a support
/// value (the last, of several joined by `/`), and so is one in the annotations of MrBayes, BEAST,
/// RAxML or ASTRAL; other inner labels are dropped. Shares become percentages.
pub struct Reader<R> {
    tokens: Tokens<R>,
    state: State,
    /// The names that a NEXUS `translate` or `taxlabels` command gives to leaf labels.
    translation: FxHashMap<String, String>,
    weight: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unread,
    Newick,
    Nexus,
    Done,
}

impl<R: BufRead> Iterator for Reader<R> {
    type Item = Result<Named<Tree>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let tree = self.find_tree().and_then(|found| found.then(|| self.tree()).transpose());
        if !matches!(tree, Ok(Some(_))) {
            self.state = State::Done;
        }
        tree.transpose()
    }
}

impl<R: BufRead> Reader<R> {
    /// Reads from a buffered file, or from `text.as_bytes()`.
    pub fn new(input: R) -> Self {
        let (tokens, translation) = (Tokens::new(input), FxHashMap::default());
        Self { tokens, state: State::Unread, translation, weight: None }
    }

    /// The weight of the last tree, if a comment such as `[&W 0.25]` gave it one.
    pub fn weight(&self) -> Option<f64> {
        self.weight
    }

    /// Moves to the first token of the next tree, if there is one.
    fn find_tree(&mut self) -> Result<bool, Error> {
        match self.state {
            State::Unread => {
                self.tokens.skip_byte_order_mark();
                let token = self.tokens.advance()?;
                let is_nexus = self.tokens.is_keyword("#nexus");
                self.state = if is_nexus { State::Nexus } else { State::Newick };
                if is_nexus { self.find_tree_command() } else { Ok(token != Token::End) }
            }
            State::Newick => Ok(self.tokens.advance()? != Token::End),
            State::Nexus => self.find_tree_command(),
            State::Done => Ok(false),
        }
    }

    fn find_tree_command(&mut self) -> Result<bool, Error> {
        let tokens = &mut self.tokens;
        tokens.in_command = true;
        while tokens.advance()? != Token::End {
            let is_tree = tokens.is_keyword("tree") || tokens.is_keyword("utree");
            let is_translation = tokens.is_keyword("translate");
            let lists_taxa = tokens.is_keyword("taxlabels");
            let (mut label, mut taxa) = (None, Vec::new());
            while !matches!(tokens.token, Token::Mark(b';') | Token::End) {
                match tokens.advance()? {
                    Token::Mark(b'=') if is_tree => {
                        tokens.in_command = false;
                        return Ok(tokens.advance()? != Token::End);
                    }
                    Token::Word if is_translation => match label.take() {
                        Some(label) => drop(self.translation.insert(label, tokens.word.clone())),
                        None => label = Some(tokens.word.clone()),
                    },
                    Token::Word if lists_taxa => taxa.push(tokens.word.clone()),
                    _ => {}
                }
            }
            if lists_taxa {
                // A number stands for the taxon at that place, unless it is a name.
                self.translation =
                    (1..).map(|place: usize| place.to_string()).zip(taxa.clone()).collect();
                taxa.iter().for_each(|name| _ = self.translation.remove(name));
            }
        }
        Ok(false)
    }

    fn tree(&mut self) -> Result<Named<Tree>, Error> {
        let tokens = &mut self.tokens;
        let weight = |text| {
            annotations::weight(text)
                .ok_or_else(|| tokens.start.error(Cause::Weight(excerpt(text))))
        };
        self.weight = tokens
            .comments
            .iter()
            .find_map(|it| annotations::weight_in(it))
            .map(weight)
            .transpose()?;
        let mut draft = Draft::default();
        let mut open: Vec<(usize, Position)> = Vec::new();
        loop {
            let parent = open.last().map(|&(node, _)| node);
            let node = Node { parent, ..Node::default() };
            if tokens.token == Token::Mark(b'(') {
                open.push((draft.inner.len(), tokens.start));
                draft.inner.push(node);
                tokens.advance()?;
                continue;
            }
            if tokens.word.is_empty() {
                return Err(match tokens.token {
                    Token::End => unexpected(tokens, &open),
                    _ => tokens.start.error(Cause::Unnamed),
                });
            }
            let name = self.translation.get(&tokens.word).unwrap_or(&tokens.word);
            if draft.taxa.insert(name.clone(), draft.leaves.len()).is_some() {
                return Err(tokens.start.error(Cause::DuplicateName(name.clone())));
            }
            tokens.advance()?;
            draft.leaves.push(Node { length: length(tokens, &mut None)?, ..node });

            while let Some((node, _)) = open.pop_if(|_| tokens.token == Token::Mark(b')')) {
                let mut support = None;
                if tokens.advance()? == Token::Word {
                    support = Written::in_text(&tokens.word).or_else(|| commented_support(tokens));
                    tokens.advance()?;
                }
                draft.inner[node].length = length(tokens, &mut support)?;
                draft.inner[node].support = support.map(|it| it.value);
                draft.supports.extend(support);
            }
            match tokens.token {
                Token::Mark(b',') if !open.is_empty() => tokens.advance()?,
                Token::Mark(b';') if open.is_empty() => return Ok(draft.finish()),
                _ => return Err(unexpected(tokens, &open)),
            };
        }
    }
}

fn commented_support(tokens: &Tokens<impl BufRead>) -> Option<Written> {
    tokens.comments.iter().find_map(|comment| Written::in_text(comment))
}

/// Reads a branch's length, if it has one. The comments around that may give its `support`.
fn length(
    tokens: &mut Tokens<impl BufRead>,
    support: &mut Option<Written>,
) -> Result<Option<f64>, Error> {
    let mut heed = |tokens: &Tokens<_>| *support = support.or_else(|| commented_support(tokens));
    heed(tokens);
    if tokens.token != Token::Mark(b':') {
        return Ok(None);
    }
    tokens.advance()?;
    heed(tokens);
    let length = number(&tokens.word)
        .ok_or_else(|| tokens.start.error(Cause::Length(excerpt(&tokens.word))))?;
    tokens.advance()?;
    heed(tokens);
    Ok(Some(length))
}

fn excerpt(word: &str) -> String {
    word.chars().take(40).flat_map(char::escape_debug).collect()
}

fn unexpected(tokens: &Tokens<impl BufRead>, open: &[(usize, Position)]) -> Error {
    let cause = match (tokens.token, open.last()) {
        (Token::End | Token::Mark(b';'), Some((_, at))) => return at.error(Cause::Unclosed('(')),
        (Token::End | Token::Mark(b'('), None) => Cause::Unended,
        (Token::Mark(mark @ (b',' | b')')), None) => Cause::Unopened(mark.into()),
        (Token::Mark(mark), _) => Cause::Unexpected(char::from(mark).into()),
        (Token::Word, _) => Cause::Unexpected(excerpt(&tokens.word)),
    };
    tokens.start.error(cause)
}

/// A tree whose number of taxa is not known yet: parents count from the first inner node.
#[derive(Default)]
struct Draft {
    taxa: FxHashMap<String, usize>,
    leaves: Vec<Node>,
    inner: Vec<Node>,
    supports: Vec<Written>,
}

impl Draft {
    fn finish(self) -> Named<Tree> {
        let scale = annotations::scale(&self.supports);
        let taxa = self.leaves.len();
        let nodes = self.leaves.into_iter().chain(self.inner).map(|node| Node {
            parent: node.parent.map(|parent| parent + taxa),
            support: node.support.map(|support| support * scale),
            ..node
        });
        let mut names = vec![String::new(); taxa];
        self.taxa.into_iter().for_each(|(name, taxon)| names[taxon] = name);
        Named { names, value: assemble(taxa, nodes.collect()) }
    }
}
