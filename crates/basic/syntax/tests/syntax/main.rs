mod blocks;
mod expressions;
mod outline;
mod signatures;
mod source;
mod statements;
