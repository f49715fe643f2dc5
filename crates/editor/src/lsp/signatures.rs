//! Shows the parameters of the call that is being typed.

use super::analysis::Analysis;
use super::documents::column_after;
use super::statement::{OpenCall, Typed};
use super::workspace::Workspace;
use lsp_types::{
    Documentation, ParameterInformation, ParameterLabel, SignatureHelp, SignatureHelpParams,
    SignatureInformation,
};

pub(super) fn help(
    workspace: &mut Workspace,
    parameters: SignatureHelpParams,
) -> Option<SignatureHelp> {
    let (analysis, offset) = workspace.analysis_at(&parameters.text_document_position_params)?;
    let typed = Typed::before(&analysis, offset)?;
    Typed::open_calls(&typed.words).iter().find_map(|call| {
        let signatures = signatures_of(&analysis, call);
        let has_room = |it: &SignatureInformation| {
            it.parameters.iter().flatten().count() > call.commas as usize
        };
        let active = signatures.iter().position(has_room).unwrap_or(0);
        (!signatures.is_empty()).then_some(SignatureHelp {
            signatures,
            active_signature: Some(active as u32),
            active_parameter: Some(call.commas),
        })
    })
}

fn signatures_of(analysis: &Analysis, call: &OpenCall) -> Vec<SignatureInformation> {
    let program = &analysis.program;
    let name = program.names.find(call.name());
    let Some(id) = name.and_then(|name| program.routine_named(name)) else {
        let signature = |(syntax, help): (String, &str)| {
            let title = syntax.find(|it: char| it.is_lowercase() || "[#".contains(it));
            let mut signature = with_parameters(title.unwrap_or(syntax.len()), syntax);
            signature.documentation = Some(Documentation::String(help.into()));
            signature
        };
        return call.topics(analysis).into_iter().map(signature).collect();
    };
    let routine = program.routine(id);
    let heading = program.source.readable(routine.span);
    let after_keyword = heading.find(' ').unwrap_or(0);
    let name = heading[after_keyword..]
        .find(&routine.spelling)
        .unwrap_or(0);
    let title =
        after_keyword + name + routine.spelling.len() + usize::from(routine.suffix.is_some());
    vec![with_parameters(heading.floor_char_boundary(title), heading)]
}

/// Divides what follows a signature's title at its commas.
fn with_parameters(title_length: usize, label: String) -> SignatureInformation {
    let mut parameters = Vec::new();
    let mut start = title_length;
    for part in label[title_length..].split(',') {
        let name = part.trim_start_matches([' ', '(', '[', ']']);
        let first = start + part.len() - name.len();
        let name = name.trim_end_matches([' ', '[', ']']);
        let is_unpaired = |it: &&str| it.matches('(').count() >= it.matches(')').count();
        let unclosed = name.rsplit_once(')').map(|(before, _)| before);
        let name = Some(name).filter(is_unpaired).or(unclosed).unwrap_or(name);
        if !name.is_empty() {
            let offsets = [first, first + name.len()].map(|end| column_after(&label[..end]));
            parameters.push(ParameterInformation {
                label: ParameterLabel::LabelOffsets(offsets),
                documentation: None,
            });
        }
        start += part.len() + 1;
    }
    SignatureInformation {
        label,
        documentation: None,
        parameters: Some(parameters),
        active_parameter: None,
    }
}
