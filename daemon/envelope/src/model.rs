//! A trained classifier, in the form in which it is saved.

use copep_model::spell;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::decision::DecisionTree;
use crate::examples::{Examples, describe, majority};
use crate::prune::pruned_tree;
use crate::{Class, Error, Features};

/// Changes whenever the features or the saved form do.
const VERSION: u32 = 1;
const BAGGED_TREES: usize = 25;

/// A way to learn classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Classifier {
    /// One tree, pruned by ten-fold cross-validation.
    Tree,
    /// The vote of 25 full trees, each grown on a bootstrap sample.
    Bagged,
}

spell!(Classifier { Tree = "tree", Bagged = "bagged" });

impl Classifier {
    /// The trees, and their error as cross-validation or the out-of-bag votes estimate it.
    pub(crate) fn fit(
        self,
        examples: &Examples,
        sample: &[usize],
        random: &mut impl Rng,
    ) -> (Vec<DecisionTree>, f64) {
        if self == Self::Tree {
            let (tree, error) = pruned_tree(examples, sample, random);
            return (vec![tree], error);
        }
        let mut bag = || {
            let mut bag: Vec<usize> =
                sample.iter().map(|_| sample[random.random_range(0..sample.len())]).collect();
            bag.sort_unstable();
            bag
        };
        let bags: Vec<Vec<usize>> = (0..BAGGED_TREES).map(|_| bag()).collect();
        let trees: Vec<_> = bags.par_iter().map(|bag| DecisionTree::grow(examples, bag)).collect();
        let (mut judged, mut wrong) = (0, 0);
        for &row in sample {
            let unseen =
                trees.iter().zip(&bags).filter(|(_, bag)| bag.binary_search(&row).is_err());
            let votes = votes(unseen.map(|(tree, _)| tree), &examples.rows[row], examples.classes);
            if votes.iter().any(|&count| count > 0) {
                judged += 1;
                wrong += u32::from(majority(&votes) != examples.labels[row]);
            }
        }
        (trees, f64::from(wrong) / f64::from(judged.max(1)))
    }
}

/// How many of the trees choose each class.
pub(crate) fn votes<'a>(
    trees: impl IntoIterator<Item = &'a DecisionTree>,
    row: &[f32],
    classes: usize,
) -> Vec<usize> {
    let mut votes = vec![0; classes];
    trees.into_iter().for_each(|tree| votes[tree.predict(row)] += 1);
    votes
}

/// The class of one protein.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prediction<'a> {
    /// The name of the class.
    pub class: &'a str,
    /// Its share of the votes, or for one tree its share of the leaf's training proteins.
    pub confidence: f64,
}

/// A trained classifier. Reading one back checks its version and its trees.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Saved", into = "Saved")]
pub struct Model(Saved);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Saved {
    version: u32,
    classes: Vec<String>,
    features: Vec<Features>,
    seed: u64,
    estimated_error: f64,
    trees: Vec<DecisionTree>,
}

impl From<Model> for Saved {
    fn from(model: Model) -> Self {
        model.0
    }
}

impl TryFrom<Saved> for Model {
    type Error = Error;

    fn try_from(saved: Saved) -> Result<Self, Error> {
        if saved.version != VERSION {
            return Err(Error::ModelVersion(saved.version));
        }
        let features = saved.features.iter().map(|kind| kind.count()).sum();
        let sound = |tree: &DecisionTree| tree.is_sound(features, saved.classes.len());
        if saved.trees.is_empty() || !saved.trees.iter().all(sound) {
            return Err(Error::DamagedModel);
        }
        Ok(Self(saved))
    }
}

impl Model {
    /// Learns to tell the classes apart.
    pub fn train(
        classes: &[Class<'_>],
        features: &[Features],
        classifier: Classifier,
        seed: u64,
    ) -> Result<Self, Error> {
        let examples = Examples::new(classes, features, seed)?;
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (trees, estimated_error) = classifier.fit(&examples, &examples.all(), &mut random);
        let classes = classes.iter().map(|class| class.name.clone()).collect();
        let features = features.to_vec();
        Ok(Self(Saved { version: VERSION, classes, features, seed, estimated_error, trees }))
    }

    /// The share of new proteins that it is expected to get wrong: cross-validated for one tree,
    /// out of bag for many.
    pub fn estimated_error(&self) -> f64 {
        self.0.estimated_error
    }

    /// The likeliest class of a protein, and the first of equals.
    pub fn predict(&self, protein: &[u8]) -> Result<Prediction<'_>, Error> {
        let Saved { classes, features, seed, trees, .. } = &self.0;
        let row = describe(protein, features, *seed)?;
        let counts = match trees.as_slice() {
            [tree] => tree.leaf(&row).to_vec(),
            trees => votes(trees, &row, classes.len()),
        };
        let class = majority(&counts);
        let total: f64 = counts.iter().map(|&count| count as f64).sum();
        Ok(Prediction { class: &classes[class], confidence: counts[class] as f64 / total })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIRST_VERSION: &str = r#"{"version":1,"classes":["lean","rich"],"features":["composition"],
        "seed":0,"estimated_error":0.1,"trees":[[
        {"counts":[9,9],"split":{"feature":0,"threshold":0.5,"below":1}},
        {"counts":[8,2]},{"counts":[1,7]}]]}"#;

    #[test]
    fn a_model_of_the_first_version_still_predicts() {
        let model: Model = serde_json::from_str(FIRST_VERSION).unwrap();
        assert_eq!(model.predict(&[0; 20]), Ok(Prediction { class: "rich", confidence: 0.875 }));
        assert_eq!(model.predict(&[1; 20]), Ok(Prediction { class: "lean", confidence: 0.8 }));
    }

    #[test]
    fn a_newer_or_damaged_model_is_refused() {
        for (from, to, complaint) in [
            ("\"version\":1", "\"version\":2", "format version 2"),
            ("\"below\":1", "\"below\":0", "damaged"),
            ("\"below\":1", "\"below\":2", "damaged"),
            ("\"feature\":0", "\"feature\":20", "damaged"),
            ("[8,2]", "[8,2,1]", "damaged"),
        ] {
            let error =
                serde_json::from_str::<Model>(&FIRST_VERSION.replace(from, to)).unwrap_err();
            assert!(error.to_string().contains(complaint), "{to}: {error}");
        }
    }
}
