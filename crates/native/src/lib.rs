//! Runs IR functions, as register bytecode or as machine code.
