//! The tree of a frame's windows: splitting, deleting and resizing.

use tenon_lisp::prelude::*;

use super::{Content, Rect, Window, valid};

/// The way in which the children of a window follow each other.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Axis {
    Down,
    Across,
}

/// Which windows take up a change of size.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Give {
    All,
    /// The one at the bottom or the right, as far as it can.
    Last,
    First,
}

/// The least that a window needs: a row of text and the mode line, or a column of text and the border.
const LEAST: usize = 2;

impl Rect {
    fn along(self, axis: Axis) -> usize {
        if axis == Axis::Down { self.height } else { self.width }
    }

    fn part(self, axis: Axis, offset: usize, size: usize) -> Rect {
        if axis == Axis::Down {
            Rect { y: self.y + offset, height: size, ..self }
        } else {
            Rect { x: self.x + offset, width: size, ..self }
        }
    }
}

/// Changes `sizes` to add up to `total`, starting with the one at `order`'s start and keeping each at its `least`.
fn absorb(sizes: &mut [usize], least: &[usize], total: usize, order: impl Iterator<Item = usize> + Clone) {
    for floor in [least, &vec![0; sizes.len()]] {
        for index in order.clone() {
            let others = sizes.iter().sum::<usize>() - sizes[index];
            sizes[index] = total.saturating_sub(others).max(floor[index].min(sizes[index]));
        }
    }
}

impl Window {
    pub(super) fn parent(&self) -> Option<Gc<Window>> {
        self.parent.borrow().clone()
    }

    pub(super) fn combination(&self) -> Option<(Axis, Vec<Gc<Window>>)> {
        if let Content::Windows(axis, children) = &*self.content.borrow() {
            Some((*axis, children.clone()))
        } else {
            None
        }
    }

    fn least(&self, axis: Axis) -> usize {
        let Some((own, children)) = self.combination() else { return LEAST };
        let sizes = children.iter().map(|child| child.least(axis));
        if own == axis { sizes.sum() } else { sizes.max().unwrap_or(LEAST) }
    }

    /// Gives the window `rect`, and divides that among its children.
    pub(super) fn place(&self, rect: Rect, give: Give) {
        self.rect.set(rect);
        let Some((axis, children)) = self.combination() else { return };
        let (total, least) = (rect.along(axis), children.iter().map(|child| child.least(axis)).collect::<Vec<_>>());
        let mut sizes: Vec<usize> = children.iter().map(|child| child.rect.get().along(axis)).collect();
        if give == Give::All && sizes.iter().sum::<usize>() != total {
            sizes = children
                .iter()
                .zip(&least)
                .map(|(child, &least)| ((child.share.get() * total as f64).round() as usize).max(least))
                .collect();
        }
        let count = sizes.len();
        absorb(
            &mut sizes,
            &least,
            total,
            (0..count).map(|index| if give == Give::First { index } else { count - 1 - index }),
        );
        let mut offset = 0;
        for (child, size) in children.iter().zip(sizes) {
            child.place(rect.part(axis, offset, size), give);
            offset += size;
        }
    }

    /// Cuts the window and all in it off from their relatives.
    pub(super) fn dismantle(&self) {
        self.leave_buffer();
        self.parent.take();
        [&self.start, &self.point].iter().for_each(|marker| marker.release());
        if let Content::Windows(_, children) = self.content.replace(Content::Deleted) {
            children.iter().for_each(|child| child.dismantle());
        }
    }
}

/// The windows in `window` that show buffers, from the top left.
pub(super) fn leaves(window: &Gc<Window>) -> Vec<Gc<Window>> {
    window
        .combination()
        .map_or_else(|| vec![window.clone()], |(_, children)| children.iter().flat_map(leaves).collect())
}

/// Makes `children`, with these sizes, all that is in `parent`.
fn adopt(parent: &Gc<Window>, axis: Axis, children: Vec<(Gc<Window>, usize)>, give: impl Fn(usize) -> Give) {
    let (rect, mut offset) = (parent.rect.get(), 0);
    for (index, (child, size)) in children.iter().enumerate() {
        child.parent.replace(Some(parent.clone()));
        child.share.set(*size as f64 / rect.along(axis).max(1) as f64);
        child.place(rect.part(axis, offset, *size), give(index));
        offset += size;
    }
    parent.content.replace(Content::Windows(axis, children.into_iter().map(|(child, _)| child).collect()));
}

fn sized_children(window: &Window) -> Vec<(Gc<Window>, usize)> {
    let Some((axis, children)) = window.combination() else { return Vec::new() };
    children.into_iter().map(|child| (child.clone(), child.rect.get().along(axis))).collect()
}

/// Puts `new` where `old` is in the tree.
fn substitute(old: &Gc<Window>, new: &Gc<Window>) {
    new.share.set(old.share.get());
    new.parent.replace(old.parent());
    new.place(old.rect.get(), Give::All);
    match old.parent() {
        None => drop(old.frame().root.replace(new.clone())),
        Some(parent) => {
            if let Content::Windows(_, children) = &mut *parent.content.borrow_mut() {
                children.iter_mut().filter(|child| **child == *old).for_each(|child| *child = new.clone());
            }
        }
    }
}

/// Take SIZE rows or columns from the SIDE of WINDOW for a new window, and return that.
/// SIDE is `above', `below', `left' or `right'. NEST gives the two a parent of their own even if WINDOW's would do.
/// The new window shows what WINDOW does, or if that holds other windows what the frame's selected one does.
#[primitive]
fn split_window_internal(window: &Value, size: usize, side: &Symbol, nest: Flag) -> Result<Gc<Window>> {
    let (old, side) = (valid(window)?, side.name());
    let axis = if matches!(&*side, "left" | "right") { Axis::Across } else { Axis::Down };
    let total = old.rect.get().along(axis);
    if old.is_minibuffer() {
        bail!("Attempt to split minibuffer window");
    }
    if size == 0 || total.saturating_sub(size) < old.least(axis) / LEAST {
        bail!("Window {} too small for splitting", old.value());
    }
    let model = if old.is_live() { old.clone() } else { old.frame().most_recent_window() };
    let new = Window::showing(Some(old.frame()), &model.buffer());
    new.set_start(model.start());
    new.set_point(model.point());
    new.settings.borrow_mut().margins = model.settings.borrow().margins;
    let parent = old.parent().filter(|parent| !nest && parent.combination().is_some_and(|(own, _)| own == axis));
    let (parent, mut children) = parent.map_or_else(
        || {
            let parent = Window::new(Some(old.frame()), Content::Windows(axis, Vec::new()));
            substitute(&old, &parent);
            (parent, vec![(old.clone(), total)])
        },
        |parent| (parent.clone(), sized_children(&parent)),
    );
    let index = children.iter().position(|(child, _)| *child == old).unwrap_or(0);
    children[index].1 = total - size;
    children.insert(index + usize::from(!matches!(&*side, "left" | "above")), (new.clone(), size));
    adopt(&parent, axis, children, |_| Give::All);
    Ok(new)
}

/// Delete WINDOW, and give its room to the sibling before it, or if it has none to the one after it.
/// If the selected window goes, the one that was used most recently is selected.
#[primitive]
fn delete_window_internal(window: &Value) -> Result<()> {
    let doomed = valid(window)?;
    let Some((parent, (axis, _))) =
        doomed.parent().and_then(|parent| parent.combination().map(|found| (parent, found)))
    else {
        bail!("Attempt to delete minibuffer or sole ordinary window");
    };
    let (frame, mut children) = (doomed.frame(), sized_children(&parent));
    if leaves(&doomed).contains(&frame.selected.borrow()) {
        let others = frame.windows().into_iter().filter(|window| !leaves(&doomed).contains(window));
        others.rev().max_by_key(|window| window.use_time.get()).inspect(|next| frame.set_selected(next));
    }
    let index = children.iter().position(|(child, _)| *child == doomed).unwrap_or(0);
    let (_, room) = children.remove(index);
    children[index.saturating_sub(1)].1 += room;
    doomed.dismantle();
    adopt(&parent, axis, children.clone(), |_| Give::All);
    if let [(only, _)] = &children[..] {
        substitute(&parent, only);
        parent.content.replace(Content::Deleted);
        parent.parent.take();
        flatten(only);
    }
    Ok(())
}

/// Makes the children of `window` its parent's, if both run the same way.
fn flatten(window: &Gc<Window>) {
    let (Some(parent), Some((axis, _))) = (window.parent(), window.combination()) else { return };
    if parent.combination().is_some_and(|(own, _)| own == axis) && window.settings.borrow().combination_limit.is_nil() {
        let expand = |(child, size): (Gc<Window>, usize)| {
            if child == *window { sized_children(window) } else { vec![(child, size)] }
        };
        adopt(&parent, axis, sized_children(&parent).into_iter().flat_map(expand).collect(), |_| Give::All);
        window.content.replace(Content::Deleted);
        window.parent.take();
    }
}

/// Give the children of WINDOW the SIZES, a list of rows or columns that adds up to its own size.
/// The windows in each child are scaled with it. If EDGE is the index of a child, only the windows that touch the edge
/// after that child change.
#[primitive]
fn set_window_child_sizes(window: &Value, sizes: &Value, edge: Option<usize>) -> Result<()> {
    let (parent, sizes) = (valid(window)?, sizes.elements().map(|size| size?.to()).collect::<Result<Vec<usize>>>()?);
    let Some((axis, children)) = parent.combination() else { bail!("{window} holds no other windows") };
    let total = sizes.iter().fold(0, |total: usize, &size| total.saturating_add(size));
    if sizes.len() != children.len() || sizes.contains(&0) || total != parent.rect.get().along(axis) {
        bail!("The sizes do not fill {window}");
    }
    let give = |index| edge.map_or(Give::All, |edge| if index <= edge { Give::Last } else { Give::First });
    adopt(&parent, axis, children.into_iter().zip(sizes).collect(), give);
    Ok(())
}

/// Return the window that holds WINDOW, or nil.
#[primitive]
fn window_parent(window: OrNil) -> Result<Option<Gc<Window>>> {
    Ok(valid(window)?.parent())
}

fn first_child(window: &Value, axis: Axis) -> Result<Option<Gc<Window>>> {
    Ok(valid(window)?.combination().filter(|(own, _)| *own == axis).and_then(|(_, children)| children.first().cloned()))
}

/// Return the first child of WINDOW if its children are one above the other, and otherwise nil.
#[primitive]
fn window_top_child(window: OrNil) -> Result<Option<Gc<Window>>> {
    first_child(window, Axis::Down)
}

/// Return the first child of WINDOW if its children are side by side, and otherwise nil.
#[primitive]
fn window_left_child(window: OrNil) -> Result<Option<Gc<Window>>> {
    first_child(window, Axis::Across)
}

fn sibling(window: &Value, offset: isize) -> Result<Option<Gc<Window>>> {
    let window = valid(window)?;
    let siblings = match window.parent().and_then(|parent| parent.combination()) {
        Some((_, siblings)) => siblings,
        None => vec![window.frame().root.borrow().clone(), super::frame::minibuffer_window(&NIL)],
    };
    let index = siblings.iter().position(|other| *other == window).and_then(|index| index.checked_add_signed(offset));
    Ok(index.and_then(|index| siblings.get(index).cloned()))
}

/// Return the window after WINDOW in its parent, or nil. After the root comes the minibuffer's.
#[primitive]
fn window_next_sibling(window: OrNil) -> Result<Option<Gc<Window>>> {
    sibling(window, 1)
}

/// Return the window before WINDOW in its parent, or nil.
#[primitive]
fn window_prev_sibling(window: OrNil) -> Result<Option<Gc<Window>>> {
    sibling(window, -1)
}

/// Return the part of its parent's height that WINDOW has, or with HORIZONTAL of its width.
#[primitive]
fn window_normal_size(window: OrNil, horizontal: Flag) -> Result<f64> {
    let (window, axis) = (valid(window)?, if horizontal { Axis::Across } else { Axis::Down });
    let is_along = window.parent().and_then(|parent| parent.combination()).is_some_and(|(own, _)| own == axis);
    Ok(if is_along { window.share.get() } else { 1.0 })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_change_of_size_is_taken_up_in_order_and_then_by_force() {
        let absorbed = |total| {
            let mut sizes = [10, 5, 5];
            super::absorb(&mut sizes, &[2, 2, 2], total, (0..3).rev());
            sizes
        };
        assert_eq!([25, 18, 12, 3].map(absorbed), [[10, 5, 10], [10, 5, 3], [8, 2, 2], [2, 1, 0]]);
    }
}
