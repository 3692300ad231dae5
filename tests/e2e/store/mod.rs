//! The store: the same genomes give the same tree, whatever happened on the way.

mod crashes;
mod damage;
mod life;
mod order;
mod permissions;
mod scatter;
mod space;
mod versions;

use std::fs;
use std::path::Path;

fn copy_folder(from: &Path, to: &Path) {
    let _ = fs::remove_dir_all(to);
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}
