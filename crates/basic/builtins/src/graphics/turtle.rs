//! The TURTLE commands.

use hotline_board::costs::{Cost, Figure};
use hotline_board::{Builds, Firmware};
use hotline_graphics::colour::BLACK;
use hotline_graphics::turtle::{PATTERNS, Turtle};
use hotline_graphics::{Canvas, Stroke};
use hotline_runtime::{Arguments, Builtin, Command, Result, Runtime, drawing};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    turtle_command("TURTLE RESET [show%]", "Clears the screen and puts a new turtle in the middle.",
        reset),
    turtle_command("TURTLE {FORWARD|FD} distance!", "Walks forward.", |runtime, args| {
        act(runtime, |turtle, canvas| turtle.forward(canvas, args.float(1)))
    }),
    turtle_command("TURTLE {BACKWARD|BACK|BK} distance!", "Walks backward.", |runtime, args| {
        act(runtime, |turtle, canvas| turtle.forward(canvas, -args.float(1)))
    }),
    turtle_command("TURTLE {RIGHT|TURN RIGHT|RT} [degrees!]",
        "Turns right, by default a quarter turn.",
        |runtime, args| act(runtime, |turtle, _| turtle.turn(args.float_or(1, 90.0)))),
    turtle_command("TURTLE {LEFT|TURN LEFT|LT} [degrees!]", "Turns left.", |runtime, args| {
        act(runtime, |turtle, _| turtle.turn(-args.float_or(1, 90.0)))
    }),
    turtle_command("TURTLE {SET HEADING|SETHEADING|HEADING|SETH} degrees!",
        "Faces a direction, clockwise from the top.", |runtime, args| {
            act(runtime, |turtle, _| turtle.place.heading = args.float(1).rem_euclid(360.0))
        }),
    turtle_command("TURTLE {SET XY|SETXY|MOVE} x!, y!", "Walks to a point.", |runtime, args| {
        act(runtime, |turtle, canvas| turtle.go_to(canvas, (args.float(1), args.float(2))))
    }),
    turtle_command("TURTLE {SET X|SETX} x!", "Walks sideways.", |runtime, args| {
        act(runtime, |turtle, canvas| turtle.go_to(canvas, (args.float(1), turtle.place.y)))
    }),
    turtle_command("TURTLE {SET Y|SETY} y!", "Walks up or down.", |runtime, args| {
        act(runtime, |turtle, canvas| turtle.go_to(canvas, (turtle.place.x, args.float(1))))
    }),
    turtle_command("TURTLE HOME", "Walks to the middle of the screen.", |runtime, _| {
        act(runtime, |turtle, canvas| turtle.go_to(canvas, Turtle::home(canvas)))
    }),
    turtle_command("TURTLE {ARC RIGHT|ARCRIGHT|ARCR} radius!, degrees!",
        "Walks an arc, with the angle negated.", |runtime, args| {
            act(runtime, |turtle, canvas| turtle.arc(canvas, args.float(1), -args.float(2)))
        }),
    turtle_command("TURTLE {ARC LEFT|ARCLEFT|ARCL|ARC} radius!, degrees!", "Walks an arc.",
        |runtime, args| {
            act(runtime, |turtle, canvas| turtle.arc(canvas, args.float(1), args.float(2)))
        }),
    turtle_command("TURTLE BEZIER distance1!, angle1!, distance2!, angle2!, distance!, angle!",
        "Walks a curve.", |runtime, args| {
            let points = [0, 2, 4].map(|at| (args.float(at), args.float(at + 1)));
            act(runtime, |turtle, canvas| turtle.bezier(canvas, points))
        }),
    turtle_command("TURTLE {PEN UP|PENUP|PU}", "Stops drawing.", |runtime, _| {
        act(runtime, |turtle, _| turtle.pen_down = false)
    }),
    turtle_command("TURTLE {PEN DOWN|PENDOWN|PD}", "Starts drawing.", |runtime, _| {
        act(runtime, |turtle, _| turtle.pen_down = true)
    }),
    turtle_command("TURTLE {PEN COLOUR|PENCOLOR|PC} colour%",
        "Sets the colour of the pen.", pen_colour),
    turtle_command("TURTLE {PEN COLOR|PENCOLOUR} colour%",
        "The same as TURTLE PEN COLOUR.", pen_colour)
        .since(Firmware::V7_00),
    turtle_command("TURTLE {PEN WIDTH|PENWIDTH|PW} width%", "Sets the width of the pen.",
        |runtime, args| {
            set(runtime, args.int_in(1, 1, 50)?, |turtle, width| turtle.pen_width = width)
        }),
    turtle_command("TURTLE {FILL COLOUR|FILLCOLOR|FC} colour%",
        "Fills shapes with a colour.", fill_colour),
    turtle_command("TURTLE {FILL COLOR|FILLCOLOUR} colour%",
        "The same as TURTLE FILL COLOUR.", fill_colour)
        .since(Firmware::V7_00),
    turtle_command("TURTLE {FILL PATTERN|FILLPATTERN|FP} pattern%",
        "Fills with a pattern; 0 is solid.", |runtime, args| {
            let pattern = args.int_in(1, 0, PATTERNS.into())? as u8;
            act(runtime, |turtle, _| turtle.pattern = pattern)
        }),
    turtle_command("TURTLE {NO FILL|NOFILL}", "Stops filling shapes.", |runtime, _| {
        act(runtime, |turtle, _| turtle.filling = false)
    }),
    turtle_command("TURTLE {BEGIN FILL|BEGIN_FILL|BF}", "Starts a polygon.", |runtime, _| {
        act(runtime, |turtle, _| turtle.begin_fill())
    }),
    turtle_command("TURTLE {END FILL|END_FILL|EF}", "Fills the polygon that has been walked.",
        |runtime, _| act(runtime, Turtle::end_fill)),
    turtle_command("TURTLE CIRCLE radius%", "Draws a circle round the turtle.", |runtime, args| {
        act(runtime, |turtle, canvas| turtle.circle(canvas, args.int(0)))
    }),
    turtle_command("TURTLE FCIRCLE radius%", "Draws a filled circle.", |runtime, args| {
        act(runtime, |turtle, canvas| turtle.filled_circle(canvas, args.int(0)))
    }),
    turtle_command("TURTLE DOT [radius%]", "Draws a dot.", |runtime, args| {
        act(runtime, |turtle, canvas| turtle.dot(canvas, args.int_or(0, 5)))
    }),
    turtle_command("TURTLE {FRECTANGLE|FRECT} width%, height%", "Draws an upright rectangle.",
        |runtime, args| {
            act(runtime, |turtle, canvas| {
                turtle.upright_rectangle(canvas, args.int(1), args.int(2))
            })
        }),
    turtle_command("TURTLE {ARECTANGLE|ARECT} length!, breadth!",
        "Draws a rectangle along the heading.", |runtime, args| {
            act(runtime, |turtle, canvas| {
                turtle.turned_rectangle(canvas, args.float(1), args.float(2))
            })
        }),
    turtle_command("TURTLE WEDGE radius!, from!, to!", "Draws a slice of a circle.",
        |runtime, args| {
            act(runtime, |turtle, canvas| {
                turtle.wedge(canvas, args.float(0), args.float(1), args.float(2))
            })
        }),
    turtle_command("TURTLE STAMP", "Leaves a picture of a turtle.", |runtime, _| {
        act(runtime, |turtle, canvas| turtle.stamp(canvas))
    }),
    turtle_command("TURTLE PUSH", "Remembers the place and heading.", |runtime, _| {
        act(runtime, |turtle, _| turtle.push())
    }),
    turtle_command("TURTLE POP", "Walks back to what was remembered.", |runtime, _| {
        act(runtime, Turtle::pop)
    }),
    turtle_command("TURTLE {SHOW TURTLE|SHOWTURTLE|ST}", "Shows the cursor.", |runtime, _| {
        act(runtime, |turtle, _| turtle.visible = true)
    }),
    turtle_command("TURTLE {HIDE TURTLE|HIDETURTLE|HT}", "Hides the cursor.", |runtime, _| {
        act(runtime, |turtle, _| turtle.visible = false)
    }),
    turtle_command("TURTLE {CURSOR SIZE|CURSORSIZE|CS} size%", "Sets the size of the cursor.",
        |runtime, args| {
            set(runtime, args.int_in(1, 5, 50)?, |turtle, size| turtle.cursor_size = size as f64)
        }),
    turtle_command("TURTLE {CURSOR COLOUR|CURSORCOLOR|CC} colour%",
        "Sets the colour of the cursor.", cursor_colour),
    turtle_command("TURTLE {CURSOR COLOR|CURSORCOLOUR} colour%",
        "The same as TURTLE CURSOR COLOUR.", cursor_colour)
        .since(Firmware::V7_00),
];

const fn turtle_command(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    drawing(signature, help, run)
        .only_on(Builds::NotMinimalOrWeb)
        .cost(Cost::ESTIMATE.draws(Figure::Logged))
}

/// Lets the turtle act. The first command makes the turtle, which clears the screen.
fn act(runtime: &mut Runtime, action: impl FnOnce(&mut Turtle, &mut Canvas)) -> Result<()> {
    let is_new = runtime.screen().turtle.is_none();
    if is_new {
        let foreground = runtime.screen().console.foreground;
        runtime.screen_mut().display().clear(foreground, BLACK);
    }
    runtime.draw_logged(|screen, canvas| {
        let turtle = screen.turtle.get_or_insert_with(|| Turtle::new(canvas));
        if is_new {
            let whole = canvas.bounds();
            canvas.log(|| Stroke::Rectangle(whole));
        }
        turtle.act(canvas, action)
    });
    Ok(())
}

fn set<T>(runtime: &mut Runtime, value: T, store: fn(&mut Turtle, T)) -> Result<()> {
    act(runtime, |turtle, _| store(turtle, value))
}

fn reset(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let visible = args.int_in(0, 0, 1)? == 1;
    runtime.screen_mut().turtle = None;
    act(runtime, |turtle, _| turtle.visible = visible)
}

fn pen_colour(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    set(runtime, args.colour_or(1, 0)?, |turtle, colour| {
        turtle.pen_colour = colour
    })
}

fn fill_colour(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    set(runtime, args.colour_or(1, 0)?, |turtle, colour| {
        turtle.fill_colour = colour;
        turtle.filling = true;
    })
}

fn cursor_colour(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    set(runtime, args.colour_or(1, 0)?, |turtle, colour| {
        turtle.cursor_colour = colour
    })
}
