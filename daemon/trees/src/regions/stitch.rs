//! Joining the trees of parts.

use copep_model::{Node, Tree};

use super::cut::Part;
use crate::reshape::{assemble, unroot};

/// The one tree of so many taxa, from each part's [trimmed](Part::trim) tree.
///
/// The two leaves that stand for a cut both reach across it to the nearest taxon, so their lengths
/// exceed the path between those taxa by the length of the cut branch.
pub fn stitch(taxa: usize, parts: &[Part], trees: &[Tree]) -> Tree {
    let (mut nodes, mut stems) = (vec![Node::default(); taxa], vec![Node::default(); parts.len()]);
    for (number, (part, tree)) in parts.iter().zip(trees).enumerate() {
        let first = nodes.len();
        let moved =
            |node: &Node| Node { parent: node.parent.map(|it| it - tree.taxa() + first), ..*node };
        let (members, rest) = tree.nodes().split_at(part.members.len());
        let (ports, inner) = rest.split_at(part.ports.len());
        part.members.iter().zip(members).for_each(|(&place, node)| nodes[place] = moved(node));
        nodes.extend(inner.iter().map(moved));
        for (port, node) in part.ports.iter().zip(ports) {
            if port.cut == number {
                let length = stems[number]
                    .length
                    .zip(node.length)
                    .map(|(a, b)| (a + b - port.span).max(0.0));
                nodes[tree.root() - tree.taxa() + first] = Node { length, ..stems[number] };
            } else {
                stems[port.cut] = moved(node);
            }
        }
    }
    unroot(&assemble(taxa, nodes))
}
