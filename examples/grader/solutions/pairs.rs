pub fn inversions(a: &[u32]) -> usize {
    (0..a.len()).map(|later| a[..later].iter().filter(|&&earlier| earlier > a[later]).count()).sum()
}
