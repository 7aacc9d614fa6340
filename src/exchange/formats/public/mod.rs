//! What contestants get.

use crate::diagnostic::Result;
use crate::exchange::export::Exporter;
use crate::exchange::format::{Export, Format};

pub const FORMAT: Format = Format {
    name: "public",
    export: Some(Export::new("What contestants get: the statement, the samples and the public files", write)),
    import: None,
};

fn write(exporter: &mut Exporter) -> Result<()> {
    for statement in &exporter.statements {
        for (item, extension) in
            [statement.source(), statement.page(), statement.as_pdf()].into_iter().flatten()
        {
            exporter.bundle.add(format!("statement{}.{extension}", statement.suffix()), item);
        }
    }
    exporter.losses.add_if(
        exporter.package.interactor.as_ref().is_some_and(|interactor| interactor.public.is_none()),
        "contestants get no tester; for one, name an interactor that they may see as `public` in [interactor]",
    );
    exporter.add_public_tests("");
    exporter.add_public_files("")
}
