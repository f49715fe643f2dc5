//! The examples at the end of each command's help.

pub const ALL: &str = "Examples:
  hotline                                  the MMBasic prompt
  hotline game.bas                         run a program
  hotline check game.bas                   find its mistakes without running it
  hotline profile game.bas --html p.html   see where its time goes
  hotline tune game.bas                    see what to change for speed on a board
  hotline send game.bas --run              put it on a board, and run it there

Exit status: 0 at the program's end, 1 for its error, 2 for a wrong call, 130 for Ctrl-C.
With NO_COLOR set, Hotline's own messages have no colour.";

pub const RUN: &str = "Examples:
  hotline run game.bas -- easy 3           with MM.CMDLINE$ set to \"easy 3\"
  hotline run game.bas --pace board        at about a PicoMite's speed
  hotline run plot.bas --headless --screenshot plot.png
  hotline run game.bas --virtual-time --seed 1 --stop-after 5000   the same every time
  hotline run script.paw
  hotline run old.bas --lang tiny";

pub const PROFILE: &str = "Examples:
  hotline profile game.bas                      the hottest lines and routines, as text
  hotline profile game.bas --board picocalc     their time on that board
  hotline profile game.bas --stop-after 10000   for a program that never ends
  hotline profile script.paw --html p.html      also a page with the source and a flame graph";

pub const TUNE: &str = "Examples:
  hotline tune game.bas --stop-after 10000   from its first ten seconds
  hotline tune game.bas --board picocalc --json advice.json";

pub const CHECK: &str = "Examples:
  hotline check game.bas menu.bas
  hotline check game.bas --json   for an editor";

pub const FORMAT: &str = "Examples:
  hotline fmt game.bas menu.inc
  hotline fmt game.bas --check   only tell whether it is formatted";

pub const SEND: &str = "Examples:
  hotline send game.bas --run              to the one Pico that is plugged in
  hotline send game.bas --crunch --port COM3
  hotline send tiles.bmp --to B:/game/     a file for the SD card";

pub const LSP: &str = "Examples:
  hotline lsp   give your editor this command for .bas and .inc files";

pub const DAP: &str = "Examples:
  hotline dap   give your editor this command, and a launch request with a program";

pub const ASSEMBLE: &str = "Examples:
  hotline assemble > mine.il   the built-in interpreter, to start your own from
  hotline assemble mine.il";

pub const COMPLETIONS: &str = "Examples:
  hotline completions bash > ~/.local/share/bash-completion/completions/hotline
  hotline completions zsh > ~/.zfunc/_hotline   with ~/.zfunc in $fpath
  hotline completions fish > ~/.config/fish/completions/hotline.fish";
