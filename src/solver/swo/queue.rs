//! The priority queue of Refanidis (2007), with its memory of orders that have failed.

#[derive(Clone, Default)]
pub struct Queue {
    order: Vec<usize>,
    /// Beginnings of the order in which the last activity was a trouble maker.
    no_goods: Vec<Vec<usize>>,
}

impl Queue {
    pub fn new(order: Vec<usize>) -> Self {
        Self {
            order,
            no_goods: Vec::new(),
        }
    }

    pub fn order(&self) -> &[usize] {
        &self.order
    }

    pub fn forget_no_goods(&mut self) {
        self.no_goods.clear();
    }

    /// Puts the trouble maker at this position in front, or else the first activity after it that gives an order not
    /// known to fail. False if there is none.
    pub fn promote(&mut self, trouble: usize) -> bool {
        self.no_goods.push(self.order[..=trouble].to_vec());
        for position in trouble..self.order.len() {
            self.order[..=position].rotate_right(1);
            if !self
                .no_goods
                .iter()
                .any(|prefix| self.order.starts_with(prefix))
            {
                return true;
            }
            self.order[..=position].rotate_left(1);
        }
        false
    }
}
