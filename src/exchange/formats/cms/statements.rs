//! Statements as CMS's loader finds them: one `statement.pdf`, or a PDF under each language's English name.

use crate::exchange::export::Exporter;

const NAMES: &str = "af=afrikaans ar=arabic az=azerbaijani be=belarusian bg=bulgarian bn=bengali bs=bosnian ca=catalan \
    cs=czech da=danish de=german el=greek en=english es=spanish et=estonian fa=persian fi=finnish fil=filipino fr=french \
    ga=irish he=hebrew hi=hindi hr=croatian hu=hungarian hy=armenian id=indonesian is=icelandic it=italian ja=japanese \
    ka=georgian kk=kazakh ko=korean ky=kyrgyz lt=lithuanian lv=latvian mk=macedonian mn=mongolian ms=malay nl=dutch \
    no=norwegian pl=polish pt=portuguese ro=romanian ru=russian si=sinhala sk=slovak sl=slovene sr=serbian sv=swedish \
    ta=tamil tg=tajik th=thai tk=turkmen tr=turkish uk=ukrainian ur=urdu uz=uzbek vi=vietnamese zh=chinese";

/// Its code as CMS has it, and its name.
fn known_language(code: &str) -> Option<(&'static str, &'static str)> {
    let pairs = NAMES.split_whitespace().filter_map(|pair| pair.split_once('='));
    pairs.into_iter().find(|(known, _)| code.split('-').next() == Some(known))
}

pub fn add_statements(exporter: &mut Exporter) {
    let Exporter { statements, bundle, losses, .. } = exporter;
    losses.add_if(
        statements.is_empty(),
        "CMS needs statement/statement.pdf, and the package names no statement",
    );
    for statement in statements.iter() {
        let Some((item, extension)) = statement.best() else { continue };
        let stem = match statement.language.as_deref().filter(|_| statements.len() > 1) {
            None => "statement",
            Some(code) => known_language(code).map_or(code, |(_, name)| name),
        };
        let place = format!("statement/{stem}.{extension}");
        losses.add_if(
            Some(stem) == statement.language.as_deref(),
            format!("CMS's loader knows no language `{stem}`; upload {place} by hand"),
        );
        losses.add_if(extension != "pdf", format!("CMS needs statement/{stem}.pdf; make it from {place}"));
        bundle.add(place, item);
    }
}

/// English where it is not known.
pub fn primary_language(exporter: &Exporter) -> &'static str {
    let primary =
        exporter.statements.first().and_then(|primary| known_language(primary.language.as_deref()?));
    primary.map_or("en", |(code, _)| code)
}
