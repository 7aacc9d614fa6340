mod diagnostic;
mod notation;
mod sandbox;
mod work;
fn main() {}
