//! `import`, on small packages of each format.
