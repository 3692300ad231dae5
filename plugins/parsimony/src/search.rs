//! One search for the shortest tree.

use copep_plugin_api::{Context, Result};
use copep_topology::{Side, Topology};
use rand::Rng;
use rand::seq::SliceRandom;

use crate::characters::{Matrix, Sets};
use crate::fitch::{Fitch, Tree, attachment_cost, join};

/// How many branches away a pruned subtree may be regrafted.
const RADIUS: usize = 12;

/// The shortest tree found, with its score.
pub fn search(
    matrix: &Matrix,
    ratchet_rounds: u32,
    random: &mut impl Rng,
    context: &Context,
) -> Result<(u64, Tree)> {
    let mut best = climb(add_stepwise(matrix, random, context)?, matrix, context)?;
    context.advance(1)?;
    for _ in 0..ratchet_rounds {
        let (_, shaken) = climb(best.1.clone(), &matrix.thinned(random), context)?;
        let found = climb(shaken, matrix, context)?;
        // Taking an equal score lets the search cross a plateau.
        if found.0 <= best.0 {
            best = found;
        }
        context.advance(1)?;
    }
    Ok(best)
}

/// Adds the taxa in a random order, each where it costs least.
fn add_stepwise(matrix: &Matrix, random: &mut impl Rng, context: &Context) -> Result<Tree> {
    let mut order = Vec::from_iter((0..matrix.taxa).map(Side::of));
    order.shuffle(random);
    let (mut topology, first) = (Topology::unjoined(matrix.taxa), [order[2], order[1], order[0]]);
    topology.set_node(first);
    let mut fitch = Fitch::new(Tree { topology, joints: first.map(Side::opposite).into() }, matrix);
    for &leaf in &order[3..] {
        context.advance(0)?;
        let (mut lowest, mut target) = (u64::MAX, order[0]);
        for side in fitch.tree.topology.preorder(order[0].opposite()) {
            let sides = [side, side.opposite()];
            sides.into_iter().for_each(|side| fitch.refresh(side));
            let [a, b] = sides.map(|side| fitch.sets(side));
            if let Some(cost) = attachment_cost(fitch.sets(leaf), a, b, lowest) {
                (lowest, target) = (cost, side);
            }
        }
        fitch.graft(leaf, target);
    }
    Ok(fitch.tree)
}

/// Moves each subtree in turn to its best place, until none has a better one.
fn climb(start: Tree, matrix: &Matrix, context: &Context) -> Result<(u64, Tree)> {
    let joints = start.joints.len();
    let mut fitch = Fitch::new(start, matrix);
    let mut behind = vec![Vec::new(); RADIUS + 1];
    let mut unmoved = 0;
    for joint in (0..joints).cycle() {
        if unmoved == joints {
            break;
        }
        context.advance(0)?;
        unmoved += 1;
        let subtree = fitch.tree.joints[joint].opposite();
        if let Some([ahead, target]) = better_place(&mut fitch, subtree, &mut behind) {
            fitch.regraft(subtree, ahead, target);
            unmoved = 0;
        }
    }
    Ok((fitch.score(), fitch.tree))
}

/// Walks outwards from `subtree`, and gives the neighbour and the side in it that are best. The
/// sides ahead do not hold it, so their sets stand; `behind[d]` is that of all the rest, without
/// it, after `d` steps.
fn better_place(tree: &mut Fitch, subtree: Side, behind: &mut [Vec<Sets>]) -> Option<[Side; 2]> {
    let [a, b] = tree.fork(subtree.opposite())?;
    [subtree, a, b].into_iter().for_each(|side| tree.refresh(side));
    let mut lowest = attachment_cost(tree.sets(subtree), tree.sets(a), tree.sets(b), u64::MAX)?;
    let mut best = None;
    let steps_into = |side, depth| {
        let parts = tree.fork(side).filter(|_| depth <= RADIUS);
        parts.into_iter().flat_map(move |[x, y]| [(x, y, depth), (y, x, depth)])
    };
    for (neighbour, rest) in [(a, b), (b, a)] {
        tree.sets(rest).clone_into(&mut behind[0]);
        let mut pending = Vec::from_iter(steps_into(neighbour, 1));
        while let Some((ahead, passed, depth)) = pending.pop().filter(|_| lowest > 0) {
            let (earlier, later) = behind.split_at_mut(depth);
            join(&earlier[depth - 1], tree.sets(passed), &mut later[0]);
            if let Some(cost) =
                attachment_cost(tree.sets(subtree), &later[0], tree.sets(ahead), lowest)
            {
                (lowest, best) = (cost, Some([neighbour, ahead]));
            }
            pending.extend(steps_into(ahead, depth + 1));
        }
    }
    best
}
