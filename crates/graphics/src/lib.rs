//! Frame buffers, drawing, fonts and sprites as a PicoMite has them.
