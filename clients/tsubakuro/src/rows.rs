//! Typed rows from a query's result.

use std::borrow::BorrowMut;
use std::fmt;
use std::marker::PhantomData;

use resultset_serde::{Entry, RowDecoder};
use serde::de::DeserializeOwned;
use tsubakuro_rust_core::prelude::{SqlQueryResult, TgError};

use crate::cells::{Column, broken};
use crate::{Error, ErrorKind, Result};

/// Reads every row, and closes the result.
///
/// Like the others here, it takes the result or a mutable reference to it.
pub async fn fetch_all<T: DeserializeOwned>(
    result: impl BorrowMut<SqlQueryResult>,
) -> Result<Vec<T>> {
    let (mut rows, mut all) = (Rows::new(result), Vec::new());
    while let Some(row) = rows.next().await? {
        all.push(row);
    }
    Ok(all)
}

/// Reads the only row, and closes the result. No row is an error, and so is a second.
pub async fn fetch_one<T: DeserializeOwned>(result: impl BorrowMut<SqlQueryResult>) -> Result<T> {
    let row = fetch_optional(result).await?;
    row.ok_or_else(|| Error::new(ErrorKind::NoRow, "expected a row, found none"))
}

/// Reads the only row if there is one, and closes the result. A second row is an error.
pub async fn fetch_optional<T: DeserializeOwned>(
    result: impl BorrowMut<SqlQueryResult>,
) -> Result<Option<T>> {
    let mut rows = Rows::new(result);
    let Some(row) = rows.next().await? else { return Ok(None) };
    let error = match rows.result.borrow_mut().next_row().await {
        Ok(false) => return rows.close().await.map(|()| Some(row)),
        Ok(true) => Error::new(ErrorKind::TooManyRows, "expected one row, found more"),
        Err(error) => error.into(),
    };
    Err(rows.fail(error).await)
}

/// Reads a result row by row, and holds one row at a time.
///
/// The result is closed after the last row and after any error. To stop sooner, call
/// [`close`](Self::close): dropping cannot wait for the server.
#[must_use = "the result stays open until it is read or closed"]
pub struct Rows<T, R = SqlQueryResult> {
    result: R,
    /// `None` if the server has not described them.
    columns: Option<Vec<Column>>,
    /// The entries of the current row.
    bytes: Vec<u8>,
    decoder: RowDecoder,
    state: State,
    row: PhantomData<fn() -> T>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    BetweenRows,
    /// A call that finds this follows one that was cancelled.
    InRow,
    Closed,
}

impl<T: DeserializeOwned, R: BorrowMut<SqlQueryResult>> Rows<T, R> {
    /// Starts on a result from which no row has been read.
    pub fn new(result: R) -> Self {
        let metadata = result.borrow().get_metadata();
        let columns = metadata.map(|it| it.columns().iter().map(Column::new).collect::<Vec<_>>());
        let decoder = RowDecoder::new().with_columns(columns.iter().flatten().map(|it| &it.name));
        let (bytes, state) = (Vec::new(), State::BetweenRows);
        Rows { result, columns, bytes, decoder, state, row: PhantomData }
    }

    /// Reads the next row, or returns `None` after the last one or after an error.
    ///
    /// The client may lose bytes if this is cancelled, as by a timeout around it. The next call
    /// is then an error.
    pub async fn next(&mut self) -> Result<Option<T>> {
        let outcome = match self.state {
            State::Closed => return Ok(None),
            State::InRow => Err(Error::unsupported("an earlier call was cancelled in this row")),
            State::BetweenRows => self.copy_row().await,
        };
        let error = match outcome {
            Ok(false) => return self.finish().await.map(|()| None),
            Ok(true) => match self.decode() {
                Ok(row) => return Ok(row),
                Err(error) => error,
            },
            Err(error) => error.in_row(self.decoder.row()),
        };
        Err(self.fail(error).await)
    }

    /// Passes over the remaining rows and closes the result, which may bring a server's error.
    pub async fn close(mut self) -> Result<()> {
        self.finish().await
    }

    /// Fetches the next row into `bytes`, and returns whether there is one.
    async fn copy_row(&mut self) -> Result<bool> {
        let result = self.result.borrow_mut();
        self.state = State::InRow;
        if !result.next_row().await? {
            return Ok(false);
        }
        let columns = self.columns.as_mut().ok_or_else(|| broken("the result has no metadata"))?;
        self.bytes.clear();
        Entry::Row(columns.len()).append_to_vec(&mut self.bytes)?;
        for (index, column) in columns.iter_mut().enumerate() {
            let outcome = match result.next_column().await {
                Ok(true) => column.copy(result, &mut self.bytes).await,
                Ok(false) => Err(broken("the row has fewer columns than its metadata")),
                Err(error) => Err(error.into()),
            };
            outcome.map_err(|error| error.in_column(index, &column.name))?;
        }
        if result.next_column().await? {
            return Err(broken("the row has more columns than its metadata"));
        }
        self.state = State::BetweenRows;
        Ok(true)
    }

    fn decode(&mut self) -> Result<Option<T>> {
        let row = self.decoder.row();
        self.decoder.feed(self.bytes.clone());
        self.decoder.read_row().map_err(|error| {
            let column = error.column().and_then(|at| Some((at, self.columns.as_ref()?.get(at)?)));
            match column {
                Some((index, column)) if column.is_withheld => {
                    column.undeliverable().in_column(index, &column.name).in_row(row)
                }
                _ => error.into(),
            }
        })
    }

    /// Closes the result after `error`. A row that was cut short is explained by the server.
    async fn fail(&mut self, error: Error) -> Error {
        match self.finish().await {
            Err(cause) if cause.is_from_server() && error.kind() == ErrorKind::Client => cause,
            _ => error,
        }
    }

    async fn finish(&mut self) -> Result<()> {
        let result = self.result.borrow_mut();
        let mut outcome = Ok(());
        match std::mem::replace(&mut self.state, State::Closed) {
            State::Closed => return Ok(()),
            State::InRow => {}
            // Closing alone would queue the remaining rows in memory.
            State::BetweenRows => loop {
                match result.next_row().await {
                    Ok(true) => continue,
                    // The client cannot step over every type, which does not matter here.
                    Ok(false) | Err(TgError::ClientError(..)) => {}
                    Err(error) => outcome = Err(error),
                }
                break;
            },
        }
        let closed = result.close().await;
        Ok(outcome.and(closed)?)
    }
}

impl<T, R: fmt::Debug> fmt::Debug for Rows<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Rows");
        fields
            .field("result", &self.result)
            .field("row", &self.decoder.row())
            .finish_non_exhaustive()
    }
}
