//! Lists the names of a program's variables.

use super::ShapeId;
use crate::Runtime;
use std::rc::Rc;

impl Runtime {
    /// Returns the names of a shape's locals, in the order of their declaration.
    pub fn local_names(&self, shape: ShapeId) -> Vec<Rc<str>> {
        let locals = self.state.shapes.locals(shape);
        let mut names: Vec<_> = locals
            .map(|local| self.state.program.names.text(local.name))
            .collect();
        names.reverse();
        names
    }

    pub fn global_names(&self) -> Vec<Rc<str>> {
        self.state
            .globals
            .all()
            .map(|(name, _)| self.state.program.names.text(name))
            .collect()
    }
}
