//! A stand-in for a Tsurugi server on a loopback port, which gives every query the same answer.
//!
//! A frame is a kind, a slot and a length, and then messages that each follow their length.

mod messages;

use std::io::{self, BufWriter, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use prost::Message;
use resultset_serde::RowWriter;
use serde::Serialize;
use tsubakuro_rust_core::prelude::*;

use self::messages::{Request, RequestHeader, nested, number};

const REQUEST: u8 = 2;
const RESPONSE: u8 = 1;
const RESULT_BYTES: u8 = 2;
const RESULT_OPENS: u8 = 5;
const RESULT_CLOSES: u8 = 6;
const RESPONSE_HEAD: u8 = 7;

const ENDPOINT_SERVICE: u64 = 1;
const VALUE_EVALUATION_EXCEPTION: u64 = 9;

#[derive(Clone)]
pub(crate) struct Answer {
    pub(crate) columns: Vec<(&'static str, AtomType)>,
    pub(crate) bytes: Vec<u8>,
    pub(crate) chunk_len: usize,
    pub(crate) ending: Ending,
}

/// What follows the bytes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    Success,
    Failure(&'static str),
    HangUp,
    Silence,
}

impl Answer {
    pub(crate) fn new<T: Serialize>(
        columns: &[(&'static str, AtomType)],
        rows: impl IntoIterator<Item = T>,
    ) -> Self {
        let mut writer = RowWriter::new(Vec::new());
        rows.into_iter().for_each(|row| writer.serialize(&row).unwrap());
        let bytes = writer.into_inner().unwrap();
        Answer { columns: columns.into(), bytes, chunk_len: 16 << 10, ending: Ending::Success }
    }
}

/// The official client, in a transaction on a server of its own.
pub(crate) struct Database {
    pub(crate) transaction: Transaction,
    pub(crate) client: SqlClient,
    /// What the server has been asked.
    pub(crate) requests: Receiver<Request>,
}

impl Database {
    pub(crate) async fn answering(answer: Answer) -> Self {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let mut option = ConnectionOption::new();
        option.set_endpoint_url(&format!("tcp://{}", listener.local_addr().unwrap())).unwrap();
        option.set_default_timeout(Duration::from_secs(60));
        let (log, requests) = channel();
        // It ends with the connection.
        std::thread::spawn(move || serve(listener.accept()?.0, &answer, &log));

        let client: SqlClient = Session::connect(&option).await.unwrap().make_client();
        let transaction = client.start_transaction(&TransactionOption::new()).await.unwrap();
        Database { transaction, client, requests }
    }

    pub(crate) async fn query(&self) -> SqlQueryResult {
        self.client.query(&self.transaction, "select").await.unwrap()
    }
}

fn serve(mut socket: TcpStream, answer: &Answer, log: &Sender<Request>) -> io::Result<()> {
    socket.set_nodelay(true)?;
    let mut out = BufWriter::new(socket.try_clone()?);
    loop {
        out.flush()?;
        let mut head = [0; 7];
        socket.read_exact(&mut head)?;
        let [kind, low, high, len @ ..] = head;
        let mut body = vec![0; u32::from_le_bytes(len) as usize];
        socket.read_exact(&mut body)?;
        if kind != REQUEST {
            continue;
        }
        let (slot, mut body) = ([low, high], &body[..]);
        if RequestHeader::decode_length_delimited(&mut body)?.service == ENDPOINT_SERVICE {
            respond(&mut out, RESPONSE, slot, &nested(&[11], number(11, 1)))?;
            continue;
        }
        let request = Request::decode_length_delimited(body)?;
        let _ = log.send(request.clone());
        let mut response = nested(&[1, 1], []);
        if request.begin.is_some() {
            let ids = [nested(&[1], number(1, 1)), nested(&[2, 1], "only")];
            response = nested(&[2, 1], ids.concat());
        } else if request.prepare.is_some() {
            response = nested(&[3, 1], [number(1, 1), number(2, 1)].concat());
        } else if request.query.is_some() || request.prepared_query.is_some() {
            send_rows(&mut out, slot, answer)?;
            match answer.ending {
                Ending::HangUp => return out.flush(),
                Ending::Silence => continue,
                Ending::Success => {}
                Ending::Failure(text) => {
                    let error = [nested(&[2], text), number(3, VALUE_EVALUATION_EXCEPTION)];
                    response = nested(&[1, 2], error.concat());
                }
            }
            frame(&mut out, RESULT_CLOSES, [0; 2], &[])?;
        }
        respond(&mut out, RESPONSE, slot, &response)?;
    }
}

fn send_rows(out: &mut impl Write, slot: [u8; 2], answer: &Answer) -> io::Result<()> {
    let column = |&(name, atom): &(&str, AtomType)| {
        nested(&[1], [nested(&[1], name), number(2, atom as u64)].concat())
    };
    let metadata: Vec<u8> = answer.columns.iter().flat_map(column).collect();
    let head = [nested(&[1], "rows"), nested(&[2], metadata)].concat();
    frame(out, RESULT_OPENS, [0; 2], b"rows")?;
    respond(out, RESPONSE_HEAD, slot, &nested(&[4], head))?;
    answer.bytes.chunks(answer.chunk_len).try_for_each(|chunk| {
        frame(out, RESULT_BYTES, [0; 2], chunk)?;
        // An empty one commits the bytes before it.
        frame(out, RESULT_BYTES, [0; 2], &[])
    })
}

fn respond(out: &mut impl Write, kind: u8, slot: [u8; 2], message: &[u8]) -> io::Result<()> {
    let mut body = Vec::new();
    for part in [&number(12, 2)[..], message] {
        prost::encode_length_delimiter(part.len(), &mut body)?;
        body.extend(part);
    }
    frame(out, kind, slot, &body)
}

fn frame(out: &mut impl Write, kind: u8, slot: [u8; 2], body: &[u8]) -> io::Result<()> {
    let writer: &[u8] = if kind == RESULT_BYTES { &[0] } else { &[] };
    let len = (body.len() as u32).to_le_bytes();
    [&[kind][..], &slot, writer, &len, body].iter().try_for_each(|part| out.write_all(part))
}
