//! Finds things in `problem.xml`, and names those that the import does not know.

use indexmap::IndexSet;
use roxmltree::Node;

/// Each element's tag, and its attributes that are used or harmless.
const KNOWN: &str = "problem:revision,short-name,url names name:language,value statements tutorials \
    statement:charset,language,mathjax,path,type tutorial:charset,language,mathjax,path,type \
    judging:cpu-name,cpu-speed,input-file,output-file,run-count,treat-points-from-checker-as-percent \
    testset:name time-limit memory-limit test-count input-path-pattern output-path-pattern answer-path-pattern tests \
    test:method,sample,group,points,cmd,from-file,description,verdict,testset groups \
    group:name,points,points-policy,feedback-policy dependencies dependency:group files resources attachments \
    file:path,type,for-types,main stages stage:name assets asset:name executables executable source:path,type \
    binary:path,type copy:path,type checker:name,type interactor validators validator solutions solution:tag,note \
    runs run";
/// Nothing in these bears on judging.
const HARMLESS: [&str; 5] = ["properties", "stresses", "tags", "documents", "materials"];

/// By path from `node`, since the checker's and validators' own tests use the same tags.
pub fn all<'a>(node: Node<'a, 'a>, path: &str) -> Vec<Node<'a, 'a>> {
    path.split('/').fold(vec![node], |nodes, tag| {
        nodes.iter().flat_map(Node::children).filter(|child| child.has_tag_name(tag)).collect()
    })
}

pub fn text<'a>(node: Node<'a, 'a>, path: &str) -> Option<&'a str> {
    all(node, path).first()?.text()
}

pub fn source<'a>(node: &Node<'a, 'a>) -> Option<&'a str> {
    all(*node, "source").first()?.attribute("path")
}

/// The file of a testset's test; `kind` is `input`, `output` or `answer`. Patterns have `%d` or `%02d`.
pub fn file_of(testset: Node, kind: &str, number: usize) -> String {
    let pattern = text(testset, &format!("{kind}-path-pattern")).unwrap_or("");
    let parts = pattern.split_once('%').and_then(|(before, rest)| Some((before, rest.split_once('d')?)));
    parts.map_or(pattern.to_owned(), |(before, (width, after))| {
        format!("{before}{number:0width$}{after}", width = width.parse().unwrap_or(0).min(20))
    })
}

pub fn unknown_parts(root: Node) -> IndexSet<String> {
    let (mut unknown, mut waiting) = (IndexSet::new(), vec![root]);
    while let Some(node) = waiting.pop() {
        let tag = node.tag_name().name();
        let mut entries = KNOWN.split_whitespace().map(|entry| entry.split_once(':').unwrap_or((entry, "")));
        match entries.find(|(known, _)| *known == tag) {
            Some((_, known)) => {
                let others = node
                    .attributes()
                    .filter(|attribute| !known.split(',').any(|name| name == attribute.name()));
                unknown.extend(others.map(|attribute| format!("`{}` of <{tag}>", attribute.name())));
                waiting.extend(node.children().filter(Node::is_element));
            }
            None => unknown.extend((!HARMLESS.contains(&tag)).then(|| format!("<{tag}>"))),
        }
    }
    unknown
}
