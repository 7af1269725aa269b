//! What `--help` ends with. The tests run every line.

pub(super) const ALL: &str = "\
Examples:
  wirecat decode resultset orders.bin --to csv
  wirecat encode caelum-ohlcv bars.csv --hex
  echo 0401070019020268 69ff | wirecat inspect flexbin --hex

Formats: flexbin, resultset, caelum-item, caelum-ohlcv, caelum-events, tctise, marketstore
Exit status: 0 for success, 1 for bad data, 2 for bad usage";

pub(super) const DECODE: &str = "\
Examples:
  wirecat decode flexbin messages.bin
  wirecat decode flexbin messages.bin --schema order.flexbin --to csv
  wirecat decode resultset orders.bin --to csv --columns id,customer,total -o orders.csv
  wirecat decode tctise quake.tctise --channel EHZ --start '2011-03-31 00:10' --to csv
  wirecat decode marketstore data --key AAPL/1Min/OHLCV --start 2020-08-03 --end 2020-08-04
  wirecat decode marketstore data --key '*/1Min/OHLCV' --to parquet -o bars.parquet";

pub(super) const ENCODE: &str = "\
Examples:
  echo '{\"1\": 7, \"2\": \"hi\"}' | wirecat encode flexbin --hex
  echo '{\"lots\": 7}' | wirecat encode flexbin --schema order.flexbin --hex
  wirecat encode resultset orders.csv --types int,character,decimal -o orders.bin
  wirecat encode tctise samples.txt --station KW1 --channel EHZ --network BW \\
      --start 2011-03-31T00:00:00.18Z --rate 100 -o quake.tctise
  wirecat encode marketstore bars.csv --key AAPL/1D/OHLCV --timezone America/New_York -o data";

pub(super) const INSPECT: &str = "\
Examples:
  wirecat inspect resultset orders.bin | head
  echo 08211127a6e7321904b0 | wirecat inspect caelum-ohlcv --hex
  wirecat inspect marketstore data";

pub(super) const REMOVE: &str = "\
Examples:
  wirecat remove marketstore data --key AAPL/1Min/OHLCV --start 2020-08-03 --end 2020-08-04
  wirecat remove marketstore data --key AAPL/1Min/OHLCV --all
  wirecat inspect marketstore data";

pub(super) const SCHEMA: &str = "\
Examples:
  wirecat schema check released.flexbin order.flexbin

A schema file is the text of `Schema::of::<T>()` in flexbin-serde, as `assert_compatible` writes it.";

pub(super) const COMPLETIONS: &str = "\
Examples:
  source <(wirecat completions bash)
  wirecat completions fish | tee wirecat.fish";
