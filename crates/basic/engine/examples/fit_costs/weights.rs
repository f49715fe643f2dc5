//! Writes a table of weights.

use hotline_board::costs::Item;

/// Returns the text of `weights.tsv`, from the weight of each item on each chip.
pub fn table(fits: &[Vec<Option<f64>>; 2]) -> String {
    let mut text = String::from("term\trp2040\trp2350\n");
    for item in Item::all() {
        let cells = fits.each_ref().map(|fit| fit[item.index()]);
        if cells.iter().any(Option::is_some) {
            let [first, second] = cells.map(|cell| cell.map_or("".into(), |it| format!("{it:.2}")));
            text += &format!("{}\t{first}\t{second}\n", item.name());
        }
    }
    text
}
