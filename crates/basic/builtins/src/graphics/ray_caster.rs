//! The ray caster: a maze that is seen from inside.

use super::buffers;
use hotline_board::Builds;
use hotline_board::costs::{Cost, Figure};
use hotline_graphics::ray_caster::{
    Axis, Billboard, Column, Hit, MAX_BILLBOARDS, MAX_MAP_SIDE, MAX_WALL_TYPE, Maze, RayCaster,
    Texture, Vector, WallType,
};
use hotline_graphics::sprites::MAX_SPRITES;
use hotline_graphics::turtle::PATTERNS;
use hotline_graphics::{Depth, Point, Stroke};
use hotline_runtime::{
    Arguments, Array, Builtin, Command, Function, Result, Returns, Runtime, Type, Value, command,
    fail, fault, gauge, within,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    entry("RAY MAP width%, height%, cells()",
        "Sets the maze, from an integer for each cell or a string for each row.", set_map),
    entry("RAY CELL x%, y%, wall", "Changes a cell to a type of wall, or to 0.", set_cell),
    entry("RAY DEFINE wall, colour%, background%, pattern% [, door%]",
        "Sets the look of a type of wall, and whether it is a door.", define),
    entry("RAY COLOUR floor%, ceiling% [, floorback%, ceilingback%, floorpattern%, ceilingpattern%]",
        "Sets the look of the floor and the ceiling.", set_colours),
    entry("RAY COLOR floor%, ceiling% [, floorback%, ceilingback%, floorpattern%, ceilingpattern%]",
        "The same as RAY COLOUR.", set_colours),
    entry("RAY CAMERA x!, y!, angle! [, field!]", "Places the camera.", place_camera),
    entry("RAY MOVE forward! [, right!]", "Moves the camera, but not through walls.", walk),
    entry("RAY TURN degrees!", "Turns the camera to the right.", turn),
    entry("RAY DOOR x%, y%, opening!", "Slides a door open, from 0 to 1.", slide_door),
    entry("RAY DOOR CLOSE x%, y%", "Shuts a door, and frees its place among the eight.", shut_door),
    entry("RAY DOOR CLEAR", "Shuts every door.", shut_doors),
    entry("RAY SPRITE number%, sprite%, x!, y!", "Stands a sprite's picture in the maze.",
        place_billboard),
    entry("RAY SPRITE REMOVE number%", "Takes a picture out of the maze.", remove_billboard),
    entry("RAY SPRITE CLEAR", "Takes every picture out of the maze.", remove_billboards),
    entry("RAY CAST angle!", "Casts one ray from the camera, for RAY(CASTDIST) and the like.", cast)
        .cost(Cost::ESTIMATE.draws(Figure::Logged)),
    entry("RAY RENDER", "Draws what the camera sees.", render)
        .drawing().cost(Cost::ESTIMATE.draws(Figure::Logged)),
    entry("RAY MINIMAP x%, y%, size%", "Draws the maze from above.", draw_minimap)
        .drawing().cost(Cost::ESTIMATE.draws(Figure::Logged)),
    entry("RAY CLOSE", "Discards the maze and all that is in it.", |runtime, _| {
        runtime.screen_mut().engines.ray_caster = None;
        Ok(())
    }),

    int("RAY(MAPW)", "The maze's width in cells.",
        |runtime, _| Ok(caster(runtime).map_or(0, |caster| caster.maze.width()).into())),
    int("RAY(MAPH)", "The maze's height in cells.",
        |runtime, _| Ok(caster(runtime).map_or(0, |caster| caster.maze.height()).into())),
    int("RAY(CELL x%, y%)", "A cell's type of wall, or 0.", wall_in_cell),
    int("RAY(DEFINE wall, property%)",
        "A type of wall's colour (0), background (1), pattern (2) or door flag (3).", definition),
    float("RAY(DOOR x%, y%)", "How far a door is open, or -1 if RAY DOOR has not moved it.", door),
    float("RAY(CAMX)", "The camera's x.",
        |runtime, _| single(caster(runtime).map(|caster| caster.camera.position.x))),
    float("RAY(CAMY)", "The camera's y.",
        |runtime, _| single(caster(runtime).map(|caster| caster.camera.position.y))),
    float("RAY(CAMA)", "The camera's angle in degrees.",
        |runtime, _| single(caster(runtime).map(|caster| caster.camera.angle))),
    float("RAY(DIST column%)", "The depth of the wall in a column of the last picture.",
        |runtime, args| single(Some(column(runtime, args)?.distance))),
    int("RAY(WALL column%)", "The type of the wall in a column of the last picture.",
        |runtime, args| Ok(Value::Int(column(runtime, args)?.wall.into()))),
    float("RAY(CASTDIST)", "The distance to the wall that RAY CAST hit.",
        |runtime, _| single(Some(last_hit(runtime).distance))),
    int("RAY(CASTWALL)", "The type of that wall.",
        |runtime, _| Ok(Value::Int(last_hit(runtime).wall.into()))),
    int("RAY(CASTSIDE)", "0 if it hit that wall's left or right face, and otherwise 1.",
        |runtime, _| Ok(Value::Int((last_hit(runtime).axis == Axis::Y).into()))),
    int("RAY(CASTX)", "The x of that wall's cell.",
        |runtime, _| Ok(last_hit(runtime).cell[0].into())),
    int("RAY(CASTY)", "The y of that wall's cell.",
        |runtime, _| Ok(last_hit(runtime).cell[1].into())),
    int("RAY(SPRITES)", "How many pictures stand in the maze.", count_billboards),
    float("RAY(SPRITEX number%)", "The x of a picture in the maze.",
        |runtime, args| single(billboard(runtime, args)?.map(|it| it.position.x))),
    float("RAY(SPRITEY number%)", "The y of a picture in the maze.",
        |runtime, args| single(billboard(runtime, args)?.map(|it| it.position.y))),
];

const NOT_STARTED: &str = "Raycaster not initialised";
const NO_MAP: &str = "No map defined";

const fn in_its_builds(entry: Builtin) -> Builtin {
    entry
        .only_on(Builds::Rp2350WithoutWeb)
        .working_on_any_board()
}

const fn entry(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    in_its_builds(command(signature, help, run))
}

const fn int(signature: &'static str, help: &'static str, run: Function) -> Builtin {
    in_its_builds(gauge(signature, Returns::Int, help, run))
}

const fn float(signature: &'static str, help: &'static str, run: Function) -> Builtin {
    in_its_builds(gauge(signature, Returns::Float, help, run))
}

/// Returns a number of single precision, or 0 for none.
fn single(value: Option<f32>) -> Result<Value> {
    Ok(Value::Float(value.unwrap_or_default().into()))
}

fn caster(runtime: &Runtime) -> Option<&RayCaster> {
    runtime.screen().engines.ray_caster.as_deref()
}

fn caster_mut(runtime: &mut Runtime) -> Option<&mut RayCaster> {
    runtime.screen_mut().engines.ray_caster.as_deref_mut()
}

/// Returns the ray caster, which it starts if need be.
fn start(runtime: &mut Runtime) -> Result<&mut RayCaster> {
    if caster(runtime).is_none() {
        runtime.reserve_for_engine(RayCaster::bytes_for(0, 0), 0)?;
    }
    let engines = &mut runtime.screen_mut().engines;
    Ok(engines.ray_caster.get_or_insert_default())
}

fn started(runtime: &mut Runtime) -> Result<&mut RayCaster> {
    caster_mut(runtime).ok_or_else(|| fault(NOT_STARTED))
}

fn started_with_map(runtime: &mut Runtime) -> Result<&mut RayCaster> {
    let caster = started(runtime)?;
    if !caster.maze.has_map() {
        fail!("{NO_MAP}");
    }
    Ok(caster)
}

fn maze(runtime: &mut Runtime) -> Option<&mut Maze> {
    let maze = &mut caster_mut(runtime)?.maze;
    maze.has_map().then_some(maze)
}

/// Returns the maze, and the cell of it that the first two arguments name.
fn cell_in_maze<'a>(
    runtime: &'a mut Runtime,
    args: &Arguments,
) -> Result<(&'a mut Maze, [i64; 2])> {
    let maze = maze(runtime).ok_or_else(|| fault(NO_MAP))?;
    let x = args.int_in(0, 0, maze.width() - 1)?;
    let y = args.int_in(1, 0, maze.height() - 1)?;
    Ok((maze, [x, y]))
}

fn vector(args: &Arguments, at: usize) -> Vector {
    Vector {
        x: args.float(at) as f32,
        y: args.float(at + 1) as f32,
    }
}

/// A digit stands for itself, and the letters for 10 and up.
fn wall_of_character(character: u8) -> Option<u8> {
    Some(char::from(character).to_digit(36)? as u8)
}

/// Reads a type of wall, which is a number or a character.
fn wall(runtime: &Runtime, args: &Arguments, at: usize, lowest: i64) -> Result<u8> {
    let number = match args.value(at)? {
        Value::Text(text) => {
            let &[character] = runtime.bytes(text) else {
                fail!("Expected single character for wall type")
            };
            let wall = wall_of_character(character);
            wall.ok_or_else(|| fault("Invalid wall type character"))?
                .into()
        }
        number => super::truncated(number)?,
    };
    Ok(within(number, lowest, MAX_WALL_TYPE.into())? as u8)
}

fn cells_of_strings(
    runtime: &Runtime,
    rows: Array,
    width: usize,
    height: usize,
) -> Result<Vec<u8>> {
    if rows.rank != 1 {
        fail!("Argument 3 must be a 1D string array");
    }
    if rows.count() < height {
        fail!("String array too small: need {height} rows");
    }
    let mut cells = Vec::with_capacity(width * height);
    for row in 0..height {
        let text = runtime.load(rows.place(row)).text()?;
        let Some(characters) = runtime.bytes(text).get(..width) else {
            fail!("Row {row} string too short: need {width} chars")
        };
        for (column, &character) in characters.iter().enumerate() {
            let Some(wall) = wall_of_character(character) else {
                let shown = character.escape_ascii();
                fail!("Invalid map character '{shown}' at row {row}, col {column}")
            };
            cells.push(wall);
        }
    }
    Ok(cells)
}

fn cells_of_integers(runtime: &Runtime, args: &Arguments, count: usize) -> Result<Vec<u8>> {
    let numbers = args.integers(2)?.of_rank(1)?;
    if numbers.count < count {
        fail!("Map array too small: need {count} elements");
    }
    let cell = |position| {
        let number = runtime.memory().int(numbers.address(position));
        number.clamp(0, MAX_WALL_TYPE.into()) as u8
    };
    Ok((0..count).map(cell).collect())
}

fn set_map(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let width = args.number(0, MAX_MAP_SIDE)?;
    let height = args.number(1, MAX_MAP_SIDE)?;
    let array = args.array(2)?;
    let cells = match array.element {
        Type::Text(_) => cells_of_strings(runtime, array, width, height)?,
        _ => cells_of_integers(runtime, args, width * height)?,
    };
    let replaced = start(runtime)?.maze.cell_count();
    runtime.reserve_for_engine(cells.len() as u64, replaced as u64)?;
    start(runtime)?.maze.set_map(width, cells);
    Ok(())
}

fn set_cell(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let wall = wall(runtime, args, 2, 0);
    // A wrong cell is reported before a wrong wall.
    let (maze, cell) = cell_in_maze(runtime, args)?;
    maze.set(cell, wall?);
    Ok(())
}

fn colour(args: &Arguments, at: usize) -> Result<u8> {
    Ok(args.int_in(at, 0, 15)? as u8)
}

/// Reads a texture from the arguments at three places.
fn texture(args: &Arguments, [foreground, background, pattern]: [usize; 3]) -> Result<Texture> {
    Ok(Texture {
        foreground: colour(args, foreground)?,
        background: colour(args, background)?,
        pattern: args.int_in(pattern, 0, i64::from(PATTERNS) - 1)? as u8,
    })
}

fn define(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let wall = wall(runtime, args, 0, 1)?;
    let definition = WallType {
        texture: texture(args, [1, 2, 3])?,
        is_door: args.int_in(4, 0, 1)? == 1,
    };
    start(runtime)?.maze.wall_types[usize::from(wall)] = definition;
    Ok(())
}

/// As on the board, the backgrounds and patterns count only if all four are given.
fn set_colours(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let mut floor = Texture::solid(colour(args, 0)?);
    let mut ceiling = Texture::solid(colour(args, 1)?);
    if args.has(5) {
        floor = texture(args, [0, 2, 4])?;
        ceiling = texture(args, [1, 3, 5])?;
    }
    let caster = start(runtime)?;
    caster.floor = floor;
    caster.ceiling = ceiling;
    Ok(())
}

fn place_camera(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let camera = &mut start(runtime)?.camera;
    camera.position = vector(args, 0);
    camera.angle = args.float(2) as f32;
    if args.has(3) {
        camera.set_field_of_view(args.float(3) as f32);
    }
    Ok(())
}

fn walk(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    started_with_map(runtime)?.walk(args.float(0) as f32, args.float(1) as f32);
    Ok(())
}

fn turn(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    started(runtime)?.camera.turn(args.float(0) as f32);
    Ok(())
}

fn slide_door(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let (maze, cell) = cell_in_maze(runtime, args)?;
    Ok(maze.set_door(cell, args.float(2) as f32)?)
}

fn shut_door(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let (maze, cell) = cell_in_maze(runtime, args)?;
    maze.forget_door(cell);
    Ok(())
}

fn shut_doors(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    if let Some(maze) = maze(runtime) {
        maze.forget_doors();
    }
    Ok(())
}

fn billboard_number(args: &Arguments) -> Result<usize> {
    Ok(args.int_in(0, 0, MAX_BILLBOARDS as i64 - 1)? as usize)
}

fn place_billboard(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = billboard_number(args)?;
    let sprite = args.number(1, MAX_SPRITES)?;
    if runtime.screen().sprites.picture(sprite).is_err() {
        fail!("Sprite buffer {sprite} not loaded");
    }
    let position = vector(args, 2);
    start(runtime)?.billboards[number] = Some(Billboard { sprite, position });
    Ok(())
}

fn remove_billboard(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = billboard_number(args)?;
    if let Some(caster) = caster_mut(runtime) {
        caster.billboards[number] = None;
    }
    Ok(())
}

fn remove_billboards(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    if let Some(caster) = caster_mut(runtime) {
        caster.billboards.fill(None);
    }
    Ok(())
}

fn cast(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let caster = started_with_map(runtime)?;
    let direction = Vector::toward(args.float(0) as f32);
    let hit = caster.maze.trace(caster.camera.position, direction);
    caster.last_hit = hit;
    runtime.log_stroke(Stroke::Ray { steps: hit.steps });
    Ok(())
}

fn render(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let mode = runtime.screen().mode;
    if mode.depth == Depth::Mono {
        fail!("Not available in mode 1");
    }
    if buffers::writes_to_board_panel(runtime) {
        fail!("No framebuffer: use FRAMEBUFFER CREATE first");
    }
    let caster = started_with_map(runtime)?;
    let before = caster.bytes();
    let after = RayCaster::bytes_for(caster.maze.cell_count(), mode.width);
    runtime.reserve_for_engine(after, before)?;
    runtime.draw_logged(|screen, canvas| {
        if let Some(caster) = &mut screen.engines.ray_caster {
            caster.render(canvas, &screen.sprites);
        }
    });
    Ok(())
}

fn draw_minimap(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    started(runtime)?;
    if buffers::writes_to_board_panel(runtime) {
        fail!("No framebuffer");
    }
    let mode = runtime.screen().mode;
    let x = args.int_in(0, 0, mode.width as i64 - 1)?;
    let y = args.int_in(1, 0, mode.height as i64 - 1)?;
    let size = args.int_in(2, 4, 256)? as u16;
    runtime.draw_logged(|screen, canvas| {
        if let Some(caster) = &screen.engines.ray_caster {
            caster.draw_minimap(canvas, Point::new(x, y), size);
        }
    });
    Ok(())
}

fn wall_in_cell(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    if maze(runtime).is_none() {
        return Ok(Value::Int(0));
    }
    let (maze, cell) = cell_in_maze(runtime, args)?;
    Ok(Value::Int(maze.get(cell).unwrap_or_default().into()))
}

fn door(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    const UNMOVED: f32 = -1.0;
    if maze(runtime).is_none() {
        return single(Some(UNMOVED));
    }
    let (maze, cell) = cell_in_maze(runtime, args)?;
    single(maze.door(cell).or(Some(UNMOVED)))
}

fn definition(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let wall = wall(runtime, args, 0, 1)?;
    let property = args.int_in(1, 0, 3)? as usize;
    let Some(caster) = caster(runtime) else {
        return Ok(Value::Int(0));
    };
    let WallType { texture, is_door } = caster.maze.wall_types[usize::from(wall)];
    let properties = [
        texture.foreground,
        texture.background,
        texture.pattern,
        is_door.into(),
    ];
    Ok(Value::Int(properties[property].into()))
}

/// Before the first picture there is only column 0, which has seen nothing.
fn column(runtime: &Runtime, args: &Arguments) -> Result<Column> {
    let columns = caster(runtime).map(RayCaster::columns).unwrap_or_default();
    let last = columns.len().saturating_sub(1);
    let index = args.int_in(0, 0, last as i64)? as usize;
    Ok(columns.get(index).copied().unwrap_or_default())
}

fn last_hit(runtime: &Runtime) -> Hit {
    let hit = caster(runtime).map(|caster| caster.last_hit);
    hit.unwrap_or_default()
}

fn billboard(runtime: &Runtime, args: &Arguments) -> Result<Option<Billboard>> {
    let number = billboard_number(args)?;
    Ok(caster(runtime).and_then(|caster| caster.billboards[number]))
}

fn count_billboards(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    let count = caster(runtime).map_or(0, |caster| caster.billboards.iter().flatten().count());
    Ok(Value::Int(count as i64))
}
