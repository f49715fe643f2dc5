//! MMBasic's interpreter, trace cache, tiering and profiler.
