mod extreme_arguments;
mod seeds;
