//! The tables that lowering fills in, and that compiled code refers to while it runs.

use super::literals::Literals;
use super::sites::Site;
use hotline_ir::Operand;
use hotline_syntax::Name;
use std::rc::Rc;

#[derive(Default)]
pub(crate) struct Tables {
    /// A site's position is the number by which code names it.
    pub sites: Vec<Site>,
    pub literals: Literals,
    /// It is made when READ is first lowered, and discarded with the code.
    pub data_table: Option<Rc<DataTable>>,
    /// The pair of region cache entries that the next PEEK or POKE gets. They are given out in
    /// rotation.
    pub next_region_cache_pair: u32,
}

/// The program's DATA items, laid out in memory for READ.
pub(crate) struct DataTable {
    pub address: Operand,
    /// The CONSTs whose values are in it. A local of the same name would hide one from READ.
    pub constants: Vec<Name>,
}

impl Tables {
    /// Adds a site, and returns its number.
    pub fn add_site(&mut self, site: Site) -> u32 {
        self.sites.push(site);
        self.sites.len() as u32 - 1
    }

    #[inline]
    pub fn site(&self, number: u32) -> &Site {
        &self.sites[number as usize]
    }
}
