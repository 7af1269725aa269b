//! Where a writer's bytes go: a vector that grows, or a window of one that needs no checks.

use alloc::vec::Vec;

use super::{Top, Writer};
use crate::buffer::{self, Window};

/// A number of bytes that is known when compiling.
#[derive(Clone, Copy, Debug)]
pub enum Size {
    Known(usize),
    Variable,
    /// The type cannot be written in this way at all.
    Impossible,
}

/// The most that one reservation covers. What is written into it is all inlined.
const LARGEST_WINDOW: usize = 1024;
/// How far a store of constant size may reach past the bytes that count.
const SLACK: usize = 16;

impl Size {
    /// The size of `parts`, one after another.
    pub const fn sum(mut parts: &[Size]) -> Size {
        let mut sum = Size::Known(0);
        while let [part, rest @ ..] = parts {
            sum = match (sum, *part) {
                (Size::Known(so_far), Size::Known(size)) => {
                    Size::Known(so_far.saturating_add(size))
                }
                (_, Size::Impossible) => return Size::Impossible,
                _ => Size::Variable,
            };
            parts = rest;
        }
        sum
    }

    /// At least the size of `parts` inside the frame of an array, a record or a variant.
    pub const fn framed(parts: &[Size]) -> Size {
        Size::sum(&[Size::Known(16), Size::sum(parts)])
    }

    pub(crate) const fn times(self, count: usize) -> Size {
        if let Size::Known(size) = self { Size::Known(size.saturating_mul(count)) } else { self }
    }

    pub const fn is_possible(self) -> bool {
        !matches!(self, Size::Impossible)
    }

    pub(crate) const fn is_within(self, limit: usize) -> bool {
        matches!(self, Size::Known(size) if size <= limit)
    }

    pub(crate) const fn fits_a_window(self) -> bool {
        self.is_within(LARGEST_WINDOW)
    }
}

/// The output of a [`Writer`].
pub trait Out: Sized {
    const IS_WINDOW: bool;

    /// As `Window::append`.
    fn append<const H: usize, const N: usize>(&mut self, head: Cut<H>, body: Cut<N>);

    fn written(&mut self) -> &mut [u8];

    fn keep(&mut self, len: usize);

    /// The writer, for a value whose size has no bound.
    fn growing(writer: &mut Writer<Self>) -> &mut Writer;
}

/// Bytes, and how many of them count.
type Cut<const N: usize> = ([u8; N], usize);

impl Out for Vec<u8> {
    const IS_WINDOW: bool = false;

    #[inline(always)]
    fn append<const H: usize, const N: usize>(&mut self, head: Cut<H>, body: Cut<N>) {
        buffer::append_window(
            self,
            H + N,
            #[inline(always)]
            |mut window| {
                window.append(head, body);
                (window, ())
            },
        );
    }

    #[inline(always)]
    fn written(&mut self) -> &mut [u8] {
        self
    }

    #[inline(always)]
    fn keep(&mut self, len: usize) {
        self.truncate(len);
    }

    #[inline(always)]
    fn growing(writer: &mut Writer) -> &mut Writer {
        writer
    }
}

impl Out for Window<'_> {
    const IS_WINDOW: bool = true;

    #[inline(always)]
    fn append<const H: usize, const N: usize>(&mut self, head: Cut<H>, body: Cut<N>) {
        Window::append(self, head, body);
    }

    #[inline(always)]
    fn written(&mut self) -> &mut [u8] {
        Window::written(self)
    }

    #[inline(always)]
    fn keep(&mut self, len: usize) {
        self.truncate(len);
    }

    fn growing(_: &mut Writer<Self>) -> &mut Writer {
        unreachable!("a value of no known size is never given a window")
    }
}

impl Writer {
    /// Runs `write`, which writes at most `bound` bytes, after one reservation.
    #[inline(always)]
    pub(crate) fn window<T>(
        &mut self,
        bound: Size,
        write: impl FnOnce(&mut Writer<Window<'_>>) -> T,
    ) -> T {
        let Size::Known(bound) = bound else { unreachable!("a window has a known size") };
        buffer::append_window(
            &mut self.out,
            bound + SLACK,
            #[inline(always)]
            |window| {
                let mut inner = Writer::new(window);
                let result = write(&mut inner);
                if inner.top != Top::Wrapped {
                    self.top = inner.top;
                }
                (inner.out, result)
            },
        )
    }
}
