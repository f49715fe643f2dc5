//! The mixer behind MMBasic's PLAY.
