//! Packs one period's items: each bin but the largest is filled as full as it will go, and that takes the rest.
//!
//! Items are counted by class, and classes ascend in size. This may miss a packing, but never invents one.

/// The most sets of items that are tried for one bin.
const TRIES: u32 = 200;

/// By how much the largest bin overflows.
pub(super) fn excess(sizes: &[i64], counts: &[u32], bins: &[(usize, i64)]) -> i64 {
    let Some((&(_, largest), smaller)) = bins.split_last() else { return load(sizes, counts) };
    let left = smaller.iter().fold(counts.to_vec(), |left, &(_, room)| fill(sizes, left, room));
    (load(sizes, &left) - largest).max(0)
}

/// By class: the option of each item.
pub(super) fn options(sizes: &[i64], counts: &[u32], bins: &[(usize, i64)]) -> Vec<Vec<usize>> {
    let (mut options, mut left) = (vec![Vec::new(); sizes.len()], counts.to_vec());
    for (position, &(option, room)) in bins.iter().enumerate() {
        left = if position + 1 == bins.len() { vec![0; sizes.len()] } else { fill(sizes, left, room) };
        for class in 0..sizes.len() {
            options[class].resize((counts[class] - left[class]) as usize, option);
        }
    }
    options
}

fn load(sizes: &[i64], counts: &[u32]) -> i64 {
    sizes.iter().zip(counts).map(|(size, &count)| size * i64::from(count)).sum()
}

/// The items that are left once `room` is as full as can be found.
fn fill(sizes: &[i64], mut counts: Vec<u32>, room: i64) -> Vec<u32> {
    let mut filling = Filling { sizes, least_room: room, left: counts.clone(), tries: TRIES };
    filling.extend(&mut counts, sizes.len(), room);
    filling.left
}

struct Filling<'a> {
    sizes: &'a [i64],
    least_room: i64,
    left: Vec<u32>,
    tries: u32,
}

impl Filling<'_> {
    /// Adds items of the first `classes`, largest first. It ends only at a set to which nothing can be added.
    fn extend(&mut self, counts: &mut [u32], classes: usize, room: i64) {
        let mut is_full = true;
        for class in (0..classes).rev() {
            if counts[class] > 0
                && (1..=room).contains(&self.sizes[class])
                && self.least_room > 0
                && self.tries > 0
            {
                is_full = false;
                counts[class] -= 1;
                self.extend(counts, class + 1, room - self.sizes[class]);
                counts[class] += 1;
            }
        }
        self.tries = self.tries.saturating_sub(u32::from(is_full));
        if room < self.least_room {
            self.least_room = room;
            self.left.copy_from_slice(counts);
        }
    }
}
