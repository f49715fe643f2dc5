//! PawScript.
