//! The DRAW3D commands.

use super::{floats, integers};
use crate::choices::{choice, choices};
use hotline_board::costs::{Cost, Figure};
use hotline_board::{Builds, Change, Firmware};
use hotline_graphics::solids::{Camera, Face, Solid, Sorting, View};
use hotline_graphics::{Canvas, Rgb, Style};
use hotline_runtime::devices::screen::{CAMERAS, OBJECTS, Scene};
use hotline_runtime::{
    Arguments, Builtin, Command, Result, Returns, Runtime, Value, drawing, fail, fault, function,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    solid_command("DRAW3D CREATE object%, vertexcount%, facecount%, camera%, vertices(), \
        corners(), faces(), colours() [, edges(), fills()]",
        "Makes an object from vertices and faces.", create)
        .affected_by(Change::MoreSolids),
    solid_command("DRAW3D CAMERA camera%, viewplane! [, x!, y!, panx!, pany!]", "Places a camera.",
        camera),
    solid_drawing("DRAW3D {SHOW|WRITE} object%, x%, y%, z% [, backfaces%, sorting%]",
        "Draws an object; SHOW first erases it.", draw)
        .parameters_since(6, Firmware::V6_03),
    solid_command("DRAW3D ROTATE quaternion(), object%, ...", "Turns objects from their base.",
        rotate),
    solid_command("DRAW3D RESET object%, ...", "Makes the objects' orientation their base.",
        |runtime, args| each_object(runtime, args, 0, |solid, _| solid.rebase())),
    solid_drawing("DRAW3D {HIDE|CLOSE} ALL",
        "Erases all objects, or discards them and the cameras.", hide_or_close_all),
    solid_drawing("DRAW3D HIDE object%, ...", "Erases objects.",
        |runtime, args| each_object(runtime, args, 0, Solid::hide)),
    solid_drawing("DRAW3D RESTORE object%, ...", "Shows hidden objects again.", restore),
    solid_drawing("DRAW3D CLOSE object%, ...", "Erases and discards objects.", close),
    solid_command("DRAW3D LIGHT object%, x!, y!, z!, ambient%",
        "Places the light for an object's lit faces.", light),
    solid_command("DRAW3D SET FLAGS object%, flags%, face%, count%, ...",
        "Flags runs of faces: 1 hidden, 2 red, 4 inside out, 8 lit.", set_flags),
    solid_command("DRAW3D DIAGNOSE object%, x%, y%, z% [, sorted%]", "Prints how each face lies.",
        diagnose),
    function("DRAW3D({XMIN|XMAX|YMIN|YMAX|X|Y|Z|DISTANCE} object%)", Returns::Float,
        "Where an object was last drawn.", query)
        .only_on(Builds::NotMinimalOrWeb),
];

/// How many objects there are without [`Change::MoreSolids`].
const FEWER_OBJECTS: usize = 8;
/// The limits that [`Change::SolidsAreChecked`] enforces.
const MAX_CORNERS: usize = 20;
const MAX_CAMERA_OFFSET: f64 = 32766.0;

choices! { enum DrawMode { Show = "SHOW", Write = "WRITE" } }
choices! { enum Removal { Hide = "HIDE", Close = "CLOSE" } }
choices! {
    enum Measure {
        Left = "XMIN", Right = "XMAX", Top = "YMIN", Bottom = "YMAX",
        X = "X", Y = "Y", Z = "Z",
        Distance = "DISTANCE",
    }
}

const fn solid_command(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    drawing(signature, help, run).only_on(Builds::NotMinimalOrWeb)
}

const fn solid_drawing(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    solid_command(signature, help, run).cost(Cost::ESTIMATE.draws(Figure::Logged))
}

/// Returns the colour of each face, given an array of indexes into the colours.
fn face_colours(
    runtime: &Runtime,
    args: &Arguments,
    at: usize,
    faces: usize,
) -> Result<Vec<Option<Rgb>>> {
    if !args.has(at) {
        return Ok(vec![None; faces]);
    }
    let colours = integers(runtime, args.array(7)?)?;
    let indexes = integers(runtime, args.array(at)?)?;
    let Some(indexes) = indexes.get(..faces) else {
        fail!("Colour array too small")
    };
    let base = i64::from(runtime.options().base);
    let look_up = |&index: &i64| match colours.get(index.wrapping_sub(base) as usize) {
        Some(&colour) => Ok(Some(colour as Rgb)),
        None => fail!("Colour Index {index}"),
    };
    indexes.iter().map(look_up).collect()
}

fn faces(runtime: &Runtime, args: &Arguments) -> Result<Vec<Face>> {
    let counts = integers(runtime, args.array(5)?)?;
    let corners = integers(runtime, args.array(6)?)?;
    let Some(counts) = counts.get(..args.int(2) as usize) else {
        fail!("Vertex count array too small")
    };
    // A face has its colours and a block of its own for its corners, and the list doubles as it
    // grows.
    let face_bytes = 3 * counts.len() * size_of::<Face>();
    runtime.check_room_for_copies(face_bytes + size_of_val(&corners[..]))?;
    let edges = face_colours(runtime, args, 8, counts.len())?;
    let fills = face_colours(runtime, args, 9, counts.len())?;
    let mut rest = &corners[..];
    let mut faces = Vec::new();
    for ((&count, edge), fill) in counts.iter().zip(edges).zip(fills) {
        let Some(corners) = rest.split_off(..count as usize) else {
            fail!("Face/vertex array too small")
        };
        let style = Style {
            edge: edge.unwrap_or(runtime.screen().console.foreground),
            fill,
        };
        faces.push(Face {
            corners: corners.iter().map(|&corner| corner as usize).collect(),
            style,
            flags: 0,
        });
    }
    Ok(faces)
}

fn create(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let highest = if runtime.firmware().allows(Change::MoreSolids) {
        OBJECTS
    } else {
        FEWER_OBJECTS
    };
    let number = args.number(0, highest)?;
    if runtime.screen().scene.solids[number - 1].is_some() {
        fail!("Object already exists");
    }
    let is_checked = runtime.firmware().has(Change::SolidsAreChecked);
    if is_checked && !matches!(args.array(4)?.dimensions(), [3, _]) {
        fail!("Vertex array must be (2, n)");
    }
    let coordinates = floats(runtime, args.array(4)?)?;
    let Some(vertices) = coordinates.as_chunks().0.get(..args.int(1) as usize) else {
        fail!("Vertex array too small")
    };
    let faces = faces(runtime, args)?;
    if is_checked && faces.iter().any(|face| face.corners.len() > MAX_CORNERS) {
        fail!("A face has more than {MAX_CORNERS} vertices");
    }
    // An object has its vertices both as they were given and as they are turned.
    runtime.check_room_for_copies(2 * size_of_val(vertices))?;
    let solid = Solid::new(vertices.to_vec(), faces, args.number(3, CAMERAS)?)?;
    runtime.reserve_media(solid.bytes())?;
    runtime.screen_mut().scene.solids[number - 1] = Some(Box::new(solid));
    Ok(())
}

fn camera(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let [position, pan] = [2, 4].map(|at| [args.float(at), args.float(at + 1)]);
    let is_far = position
        .iter()
        .any(|offset| offset.abs() > MAX_CAMERA_OFFSET);
    if is_far && runtime.firmware().has(Change::SolidsAreChecked) {
        fail!("Valid is -{MAX_CAMERA_OFFSET} to {MAX_CAMERA_OFFSET}");
    }
    runtime.screen_mut().scene.cameras[args.number(0, CAMERAS)? - 1] = Some(Camera {
        view_plane: args.float(1),
        position,
        pan,
    });
    Ok(())
}

fn position(args: &Arguments, at: usize) -> [f64; 3] {
    [0, 1, 2].map(|axis| args.int(at + axis) as f64)
}

fn draw(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let sorting = match args.int_in(6, 0, 2)? {
        0 => Sorting::ByCentre,
        1 => Sorting::ByFurthestCorner,
        _ => Sorting::HiddenLines,
    };
    let view = View {
        position: position(args, 2),
        back_faces: args.int_in(5, 0, 1)? == 1,
        sorting,
    };
    let erasable = choice(args, 0) == Some(DrawMode::Show);
    runtime.draw_logged(|screen, canvas| {
        let (solid, camera) = solid_and_camera(&mut screen.scene, args, 1)?;
        if erasable {
            solid.hide(canvas);
        }
        let extent = solid.draw(canvas, camera, view);
        solid.extent = if erasable { extent } else { None };
        Ok(())
    })
}

fn each_object(
    runtime: &mut Runtime,
    args: &Arguments,
    first: usize,
    work: impl Fn(&mut Solid, &mut Canvas),
) -> Result<()> {
    runtime.draw_logged(|screen, canvas| {
        for at in first..args.count() {
            work(solid_at(&mut screen.scene, args, at)?, canvas);
        }
        Ok(())
    })
}

fn rotate(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let Ok(quaternion) = floats(runtime, args.array(0)?)?.try_into() else {
        fail!("Argument 1 must be a 5 element floating point array");
    };
    each_object(runtime, args, 1, |solid, _| solid.rotate(quaternion))
}

fn hide_or_close_all(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.draw_logged(|screen, canvas| {
        if choice(args, 0) == Some(Removal::Hide) {
            for solid in screen.scene.solids.iter_mut().flatten() {
                solid.hide(canvas);
            }
        } else {
            screen.scene = Scene::default();
        }
    });
    Ok(())
}

fn restore(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.draw_logged(|screen, canvas| {
        for at in 0..args.count() {
            let (solid, camera) = solid_and_camera(&mut screen.scene, args, at)?;
            if solid.extent.is_some() {
                fail!("Object {} is not hidden", args.int(at));
            }
            solid.extent = solid.draw(canvas, camera, solid.view);
        }
        Ok(())
    })
}

fn close(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    each_object(runtime, args, 0, Solid::hide)?;
    for at in 0..args.count() {
        runtime.screen_mut().scene.solids[args.int(at) as usize - 1] = None;
    }
    Ok(())
}

fn light(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let solid = solid_at(&mut runtime.screen_mut().scene, args, 0)?;
    solid.ambient = args.int_in(4, 0, 100)? as f64 / 100.0;
    solid.light = [1, 2, 3].map(|at| args.float(at));
    Ok(())
}

fn set_flags(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let flags = args.int_in(1, 0, 255)? as u8;
    let faces = &mut solid_at(&mut runtime.screen_mut().scene, args, 0)?.faces;
    for at in (2..args.count()).step_by(2) {
        let first = args.int_in(at, 0, faces.len() as i64 - 1)? as usize;
        let count = args.number(at + 1, faces.len() - first)?;
        for face in &mut faces[first..first + count] {
            face.flags = flags;
        }
    }
    Ok(())
}

fn diagnose(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let (solid, camera) = solid_and_camera(&mut runtime.screen_mut().scene, args, 0)?;
    let view = View {
        position: position(args, 1),
        ..View::default()
    };
    let mut viewed_faces = solid.viewed_faces(camera, view);
    if args.int_in_or(4, 0, 1, 1)? == 0 {
        viewed_faces.sort_by_key(|seen| seen.face);
    }
    for seen in &viewed_faces {
        let state = if seen.facing < 0.0 {
            "Showing"
        } else {
            "Hidden"
        };
        let line = format!(
            "Face {} at distance {:.3} dot product is {:.3} so the face is {state}\r\n",
            seen.face, seen.distance, seen.facing
        );
        runtime.print(line.as_bytes())?;
    }
    Ok(())
}

fn query(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    const HIDDEN: [i64; 4] = [32767, -32767, 32767, -32767];
    let solid = solid_at(&mut runtime.screen_mut().scene, args, 1)?;
    let [left, right, top, bottom] = solid.extent.map_or(HIDDEN, |area| {
        let left = area.corner().x();
        let top = area.corner().y();
        [left, left + area.width() - 1, top, top + area.height() - 1]
    });
    let [x, y, z] = solid.view.position;
    Ok(Value::Float(match choice(args, 0) {
        Some(Measure::Left) | None => left as f64,
        Some(Measure::Right) => right as f64,
        Some(Measure::Top) => top as f64,
        Some(Measure::Bottom) => bottom as f64,
        Some(Measure::X) => x,
        Some(Measure::Y) => y,
        Some(Measure::Z) => z,
        Some(Measure::Distance) => solid.distance,
    }))
}

fn solid_at<'a>(scene: &'a mut Scene, args: &Arguments, at: usize) -> Result<&'a mut Solid> {
    let number = args.number(at, OBJECTS)?;
    scene.solids[number - 1]
        .as_deref_mut()
        .ok_or_else(|| fault(format!("Object {number} does not exist")))
}

fn solid_and_camera<'a>(
    scene: &'a mut Scene,
    args: &Arguments,
    at: usize,
) -> Result<(&'a mut Solid, Camera)> {
    let cameras = scene.cameras;
    let solid = solid_at(scene, args, at)?;
    let Some(camera) = cameras[solid.camera - 1] else {
        fail!("Camera position not defined")
    };
    Ok((solid, camera))
}
