mod access;
mod generator;
mod language;
mod levels;
mod library;
mod limits;
mod support;
