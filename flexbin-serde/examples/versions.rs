//! A client and a server of different versions, over a loopback socket.
//!
//! The server is older. It fills in an order and sends it back with the newer field intact.

use std::io;

use flexbin_serde::{Codec, Deserialize, Fields, Serialize};
use futures_util::{SinkExt, StreamExt};
use tokio::net::{TcpListener, TcpStream};
use tokio_util::codec::Framed;

#[derive(Serialize, Deserialize)]
struct OldOrder {
    #[flexbin(id = 1)]
    symbol: String,
    #[flexbin(id = 2, optional)]
    filled: bool,
    #[flexbin(unknown)]
    rest: Fields,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct NewOrder {
    #[flexbin(id = 1)]
    symbol: String,
    #[flexbin(id = 2, optional)]
    filled: bool,
    #[flexbin(id = 3)]
    note: Option<String>,
}

async fn serve(listener: TcpListener) -> io::Result<()> {
    let mut client = Framed::new(listener.accept().await?.0, Codec::<OldOrder>::new());
    while let Some(order) = client.next().await {
        client.send(OldOrder { filled: true, ..order? }).await?;
    }
    Ok(())
}

async fn place(order: NewOrder) -> io::Result<NewOrder> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    let ask = async {
        let mut server = Framed::new(TcpStream::connect(address).await?, Codec::<NewOrder>::new());
        server.send(&order).await?;
        server.next().await.ok_or(io::ErrorKind::UnexpectedEof)?
    };
    Ok(tokio::try_join!(serve(listener), ask)?.1)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let order = NewOrder { symbol: "AB".into(), filled: false, note: Some("by noon".into()) };
    println!("{:?}", place(order).await?);
    Ok(())
}

#[tokio::test]
async fn a_message_of_many_packets_comes_back_with_its_newer_field() {
    let order = |filled| NewOrder { symbol: "AB".into(), filled, note: Some("я".repeat(1 << 20)) };
    assert!(place(order(false)).await.unwrap() == order(true));
}
