//! Commands that stand for a letter, and those that only bear on the layout.

/// Each name is followed by what it prints.
const SYMBOLS: &str = "%=% $=$ &=& #=# _=_ {={ }=} ldots=… dots=… textellipsis=… textbackslash=\\ \
    textasciitilde=~ textasciicircum=^ textunderscore=_ textbar=| textless=< textgreater=> textbraceleft={ \
    textbraceright=} textdollar=$ textquotesingle=' textquotedbl=\" textasciigrave=` textasteriskcentered=* \
    textquoteleft=‘ textquoteright=’ textquotedblleft=“ textquotedblright=” lq=‘ rq=’ guillemotleft=« \
    guillemotright=» guillemetleft=« guillemetright=» flqq=« frqq=» glqq=„ grqq=“ quotedblbase=„ textendash=– \
    textemdash=— textbullet=• textperiodcentered=· textdegree=° texttimes=× textpm=± textminus=− textmu=µ \
    texttrademark=™ textregistered=® textcopyright=© copyright=© pounds=£ textsterling=£ euro=€ texteuro=€ S=§ P=¶ \
    dag=† ddag=‡ textdagger=† textnumero=№ textvisiblespace=␣ textexclamdown=¡ textquestiondown=¿ slash=/ ss=ß \
    aa=å AA=Å ae=æ AE=Æ oe=œ OE=Œ o=ø O=Ø l=ł L=Ł i=ı j=ȷ dh=ð DH=Ð th=þ TH=Þ dj=đ DJ=Đ TeX=TeX LaTeX=LaTeX";

/// Each command, and its combining mark.
const ACCENTS: [(&str, char); 15] = [
    ("`", '\u{300}'),
    ("'", '\u{301}'),
    ("^", '\u{302}'),
    ("~", '\u{303}'),
    ("=", '\u{304}'),
    ("u", '\u{306}'),
    (".", '\u{307}'),
    ("\"", '\u{308}'),
    ("r", '\u{30a}'),
    ("H", '\u{30b}'),
    ("v", '\u{30c}'),
    ("d", '\u{323}'),
    ("c", '\u{327}'),
    ("k", '\u{328}'),
    ("b", '\u{331}'),
];

/// The longest first.
pub const LIGATURES: [(&str, &str); 8] =
    [("---", "—"), ("--", "–"), ("``", "“"), ("''", "”"), ("<<", "«"), (">>", "»"), ("`", "‘"), ("'", "’")];
/// Those of `babel` for Russian and Ukrainian.
pub const CYRILLIC_LIGATURES: [(&str, &str); 3] = [("\"---", "—"), ("\"--~", "—"), ("\"=", "-")];

/// The arguments, as `Input::skip_arguments` takes them, and the commands that have those and print nothing.
const LAYOUT: [(&str, &str); 9] = [
    (
        "",
        "noindent indent relax protect leavevmode null strut unskip ignorespaces nobreak allowbreak sloppy fussy \
         frenchspacing nonfrenchspacing raggedright raggedleft raggedbottom arraybackslash tightlist makeatletter \
         makeatother nopagecolor FloatBarrier selectfont tiny scriptsize footnotesize small normalsize large Large \
         LARGE huge Huge - / @",
    ),
    ("[", "pagebreak nopagebreak nolinebreak"),
    ("*{", "vspace enlargethispage"),
    (
        "{",
        "pagestyle thispagestyle hyphenation hypersetup geometry linespread SetUnicodeOption usetikzlibrary tikzset vphantom newlength selectlanguage urlstyle theoremstyle",
    ),
    ("[{", "pagecolor captionsetup"),
    ("{{", "setlength addtolength fontsize"),
    ("{{{", "definecolor"),
    ("*{[{[", "newtheorem"),
    ("{{{{{", "DeclareFixedFont"),
];

const LENGTHS: &str = "parindent parskip itemsep parsep topsep leftmargin labelwidth labelsep tabcolsep columnsep \
    baselineskip textwidth linewidth columnwidth textheight fboxsep exmpwidinf exmpwidouf thelinewidth";

pub fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|own| own == name)
}

pub fn symbol(name: &str) -> Option<&'static str> {
    SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(name)?.strip_prefix('='))
}

pub fn accent(name: &str) -> Option<char> {
    ACCENTS.iter().find(|(own, _)| *own == name).map(|(_, mark)| *mark)
}

pub fn layout_arguments(name: &str) -> Option<&'static str> {
    LAYOUT.iter().find(|(_, names)| is_among(names, name)).map(|(arguments, _)| *arguments)
}

pub fn is_length(name: &str) -> bool {
    is_among(LENGTHS, name)
}

/// The keys and the values of a list such as `width=3cm, clip`.
pub fn settings(list: &str) -> Vec<(&str, &str)> {
    let mut depth = 0;
    let parts = list.split(|letter| {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        letter == ',' && depth == 0
    });
    let pairs = parts.map(|part| part.split_once('=').unwrap_or((part, "")));
    pairs.map(|(key, value)| (key.trim(), value.trim())).filter(|(key, _)| !key.is_empty()).collect()
}
