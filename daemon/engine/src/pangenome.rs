//! The families of all the proteins of a collection.

use copep_pangenome::{Alleles, Member};

use crate::{Error, Genome, Job};

impl Job<'_> {
    /// The families at an identity from 0 to 1, each with the proteins of its founder first.
    #[doc(hidden)]
    pub fn pangenome(&self, identity: f64) -> Result<Vec<Vec<Member>>, Error> {
        self.find_genes()?;
        let genomes = self.genomes().iter().map(Genome::proteins).collect::<Result<Vec<_>, _>>()?;
        let alleles = Alleles::of(&genomes);
        self.within(alleles.heap(), || Ok(alleles.families(identity, self)?))
    }
}
