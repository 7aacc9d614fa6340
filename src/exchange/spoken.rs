//! The English names of the languages that statements are written in.

const NAMES: &str = "af=afrikaans ar=arabic az=azerbaijani be=belarusian bg=bulgarian bn=bengali bs=bosnian ca=catalan \
    cs=czech da=danish de=german el=greek en=english es=spanish et=estonian fa=persian fi=finnish fil=filipino fr=french \
    ga=irish he=hebrew hi=hindi hr=croatian hu=hungarian hy=armenian id=indonesian is=icelandic it=italian ja=japanese \
    ka=georgian kk=kazakh ko=korean ky=kyrgyz lt=lithuanian lv=latvian mk=macedonian mn=mongolian ms=malay nl=dutch \
    no=norwegian pl=polish pt=portuguese ro=romanian ru=russian si=sinhala sk=slovak sl=slovene sr=serbian sv=swedish \
    ta=tamil tg=tajik th=thai tk=turkmen tr=turkish uk=ukrainian ur=urdu uz=uzbek vi=vietnamese zh=chinese";

fn pairs() -> impl Iterator<Item = (&'static str, &'static str)> {
    NAMES.split_whitespace().filter_map(|pair| pair.split_once('='))
}

/// The code without its region, and the name.
pub fn by_code(code: &str) -> Option<(&'static str, &'static str)> {
    pairs().find(|(known, _)| code.split('-').next() == Some(known))
}

pub fn code_of(name: &str) -> Option<&'static str> {
    pairs().find(|(_, known)| name.eq_ignore_ascii_case(known)).map(|(code, _)| code)
}
