//! Sorting by a number. The standard sort is compiled anew for every type and key, and is large, so
//! the searches share this one.

/// `items` from the least key up, and in their own order among equal keys.
pub(super) fn sorted_by_key<T: Clone>(items: &[T], key: impl FnMut(&T) -> f64) -> Vec<T> {
    let mut keys: Vec<_> = items.iter().map(key).zip(0..).collect();
    sort(&mut keys);
    keys.iter()
        .map(|&(_, place)| items[place].clone())
        .collect()
}

fn sort(keys: &mut [(f64, usize)]) {
    keys.sort_by(|a, b| a.0.total_cmp(&b.0));
}

#[cfg(test)]
mod tests {
    #[test]
    fn equal_keys_keep_their_order() {
        let longest_first =
            super::sorted_by_key(&["c", "bb", "a", "aa"], |text| -(text.len() as f64));
        assert_eq!(longest_first, ["bb", "aa", "c", "a"]);
    }
}
