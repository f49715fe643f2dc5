//! MMBasic source: decoding, tokens, the program image and the parser.
