//! The serde forms of headers, schemas and keys. Reading one checks it as its constructor does.

use std::time::Duration;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Column, ElementType, Header, Key, RecordType, Result, Schema, Timeframe};

/// Serde for types that are spelled as text in every format.
macro_rules! as_text {
    ($($type:ty),+) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                String::deserialize(from)?.parse().map_err(D::Error::custom)
            }
        }
    )+};
}

as_text!(ElementType, RecordType, Timeframe, Key);

/// Serde for types that go through a plain struct with `of` and `check` functions.
macro_rules! as_form {
    ($($type:ty: $form:ty),+) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                <$form>::of(self).serialize(to)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                <$form>::deserialize(from)?.check().map_err(D::Error::custom)
            }
        }
    )+};
}

as_form!(Column: ColumnForm, Schema: SchemaForm, Header: HeaderForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Column")]
struct ColumnForm {
    name: String,
    element_type: ElementType,
}

impl ColumnForm {
    fn of(column: &Column) -> Self {
        Self { name: column.name().to_owned(), element_type: column.element_type() }
    }

    fn check(self) -> Result<Column> {
        Ok(Column::new(self.name, self.element_type))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Schema")]
struct SchemaForm {
    description: String,
    record_type: RecordType,
    columns: Vec<Column>,
}

impl SchemaForm {
    fn of(schema: &Schema) -> Self {
        Self {
            description: schema.description().to_owned(),
            record_type: schema.record_type(),
            columns: schema.columns().to_vec(),
        }
    }

    fn check(self) -> Result<Schema> {
        Schema::new(self.record_type, self.columns)?.with_description(&self.description)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Header")]
struct HeaderForm {
    version: u8,
    year: i16,
    timeframe_nanos: u64,
    schema: Schema,
}

impl HeaderForm {
    fn of(header: &Header) -> Self {
        Self {
            version: header.version(),
            year: header.year(),
            timeframe_nanos: header.timeframe().as_nanos() as u64,
            schema: header.schema().clone(),
        }
    }

    fn check(self) -> Result<Header> {
        Header::new(
            self.version,
            self.year,
            Duration::from_nanos(self.timeframe_nanos),
            self.schema,
        )
    }
}
