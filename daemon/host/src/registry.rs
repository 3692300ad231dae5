//! Finds plugins by name.

use std::fmt;
use std::os::fd::OwnedFd;
use std::path::{self, Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use copep_model::{Digest, Hasher};

use crate::error::advice;
use crate::library::{Library, Stamp};
use crate::plugin::Origin;
use crate::worker::Launcher;
use crate::{Description, Error, Kind, Places, Plugin, Result};

static BUILT_IN: LazyLock<Vec<Plugin>> = LazyLock::new(|| {
    let crates = [
        copep_genome_distances::PLUGINS,
        copep_cosine::PLUGINS,
        copep_gene_distances::PLUGINS,
        copep_combiners::PLUGINS,
        copep_builders::PLUGINS,
        copep_parsimony::PLUGINS,
        copep_flattening::PLUGINS,
        copep_likelihood::PLUGINS,
    ];
    let built_in = |plugin| Plugin {
        description: Arc::new(Description::of(plugin).expect("our own tables are sound")),
        origin: Origin::BuiltIn(plugin),
    };
    crates.into_iter().flatten().map(built_in).collect()
});

/// All plugins that can be chosen. Clones are cheap, and share their workers.
///
/// A name is looked up in the files of [`Self::with_files`], then among our own plugins, then in
/// the [`Places`]. So a library that merely lies in a folder never changes a default.
#[derive(Clone)]
pub struct Registry {
    places: Arc<Places>,
    loaded: Arc<Mutex<Vec<Arc<Library>>>>,
    given: Arc<[Given]>,
    printing: Option<Arc<OwnedFd>>,
}

/// A library that was named, and the plugins that it had then.
#[derive(Clone)]
struct Given {
    file: PathBuf,
    offered: Vec<Arc<Description>>,
}

/// What a [`Registry`] holds just now.
#[derive(Debug, Default)]
pub struct Listing {
    /// The plugins that can be chosen.
    pub plugins: Vec<Plugin>,
    /// Those of the [`Places`] that cannot, because their name is taken.
    pub hidden: Vec<Plugin>,
    /// The libraries that cannot be loaded.
    pub problems: Vec<Error>,
}

impl Registry {
    /// Our own plugins alone.
    pub fn built_in() -> Self {
        Self::new(Places::default())
    }

    /// Our own plugins, and those in these places. Nothing is read until it is asked for.
    pub fn new(places: Places) -> Self {
        Self {
            places: Arc::new(places),
            loaded: Arc::default(),
            given: Arc::default(),
            printing: None,
        }
    }

    /// The same, with what plugins print going to `output` and not to standard error.
    #[doc(hidden)]
    #[must_use]
    pub fn printing_to(self, output: OwnedFd) -> Self {
        Self { printing: Some(Arc::new(output)), ..self }
    }

    /// Where it looks.
    pub fn places(&self) -> &Places {
        &self.places
    }

    /// The same with a client's [`Places::search`] and [`Places::timeout`] ahead of its own, so
    /// that a query finds the same plugins with a daemon as without.
    #[must_use]
    pub fn with_places(&self, search: &[PathBuf], timeout: Option<f64>) -> Self {
        let own = &*self.places;
        let search = [search, &own.search].concat();
        let places =
            Places { search, worker: own.worker.clone(), timeout: timeout.or(own.timeout) };
        Self { places: Arc::new(places), ..self.clone() }
    }

    /// These plugins and, ahead of them all, those of some more libraries.
    pub fn with_files(&self, files: &[PathBuf]) -> Result<Self> {
        let mut given = Vec::new();
        for file in files {
            let offered = self.load(file)?.into_iter().map(|plugin| plugin.description).collect();
            given.push(Given {
                file: path::absolute(file).unwrap_or_else(|_| file.clone()),
                offered,
            });
        }
        given.extend(self.given.iter().cloned());
        Ok(Self { given: given.into(), ..self.clone() })
    }

    /// The plugin of a kind that has a name. A library is read again if its file has changed.
    pub fn find(&self, kind: Kind, name: &str) -> Result<Plugin> {
        let is_wanted = |plugin: &&Plugin| plugin.description.is(kind, name);
        for Given { file, offered } in &*self.given {
            match self.load(file).map(|plugins| plugins.iter().find(is_wanted).cloned()) {
                Ok(Some(plugin)) => return Ok(plugin),
                // No other plugin may stand in for one of a library that has broken.
                Err(problem) if offered.iter().any(|it| it.is(kind, name)) => return Err(problem),
                _ => {}
            }
        }
        if let Some(plugin) = BUILT_IN.iter().find(is_wanted) {
            return Ok(plugin.clone());
        }
        let Listing { plugins, problems, .. } = self.list();
        plugins.iter().find(is_wanted).cloned().ok_or_else(|| {
            let of_kind = plugins.iter().map(Plugin::description).filter(|it| it.kind == kind);
            let names = Vec::from_iter(of_kind.map(|description| description.name.as_str()));
            let mut advice = advice(name, &names);
            advice.extend(problems.iter().map(|problem| format!("\n{problem}")));
            Error::Unknown { kind, name: name.to_owned(), advice }
        })
    }

    /// Changes when any library that it could use is added, removed or rebuilt. None is loaded.
    pub fn fingerprint(&self) -> Digest {
        let mut hasher = Hasher::default();
        // A library that is given goes before our own plugins, and one that is found does not.
        hasher.with(self.given.len().to_le_bytes());
        for file in self.given.iter().map(|given| given.file.clone()).chain(self.places.files()) {
            hasher.with(Stamp::of(&file).map(Stamp::bytes).unwrap_or_default());
        }
        hasher.finish()
    }

    /// Every plugin, in the order in which names are looked up.
    pub fn list(&self) -> Listing {
        let is_new = |plugins: &[Plugin], Plugin { description: new, .. }: &Plugin| {
            !plugins.iter().any(|plugin| plugin.description.is(new.kind, &new.name))
        };
        let mut listing = Listing::default();
        let given = self.given.iter().flat_map(|given| {
            self.load(&given.file).map_err(|it| listing.problems.push(it)).unwrap_or_default()
        });
        for plugin in given.chain(BUILT_IN.iter().cloned()) {
            if is_new(&listing.plugins, &plugin) {
                listing.plugins.push(plugin);
            }
        }
        for file in self.places.files() {
            let plugins = self.load(&file).map_err(|problem| listing.problems.push(problem));
            for plugin in plugins.unwrap_or_default() {
                if is_new(&listing.plugins, &plugin) {
                    listing.plugins.push(plugin);
                } else if self.given.iter().all(|given| given.file != file) {
                    listing.hidden.push(plugin);
                }
            }
        }
        listing
    }

    /// The plugins of a library as it is now.
    pub(crate) fn load(&self, file: &Path) -> Result<Vec<Plugin>> {
        let problem = |reason| Error::Library { file: file.to_owned(), reason };
        let file = path::absolute(file).map_err(|error| problem(error.to_string()))?;
        let loaded = || self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let time_limit = self.places.time_limit();

        loaded().retain(|library| library.is_current());
        let known = loaded().iter().find(|library| library.file == file).cloned();
        let library = match known {
            Some(library) => library,
            None => {
                let launcher = Launcher {
                    program: self.places.worker.clone(),
                    printing: self.printing.clone(),
                };
                let library =
                    Arc::new(Library::open(&file, launcher, time_limit).map_err(problem)?);
                loaded().push(library.clone());
                library
            }
        };
        let plugins = library.descriptions.iter().enumerate().map(|(index, description)| Plugin {
            description: description.clone(),
            origin: Origin::Library { library: library.clone(), index, time_limit },
        });
        Ok(plugins.collect())
    }
}

impl fmt::Debug for Registry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Registry").field("places", &self.places).finish_non_exhaustive()
    }
}
