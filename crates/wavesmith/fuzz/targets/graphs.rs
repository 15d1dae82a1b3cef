#![no_main]

use wavesmith_formats::GraphFile;
use wavesmith_fuzz::as_each;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    as_each(bytes, &["txt", "csv", "obj"], |files, path| {
        if let Ok(graph) = GraphFile::read_from(files, path) {
            assert!(graph.edges().iter().all(|&(a, b)| a.max(b) < graph.names().len()));
            // One line of DIMACS can declare millions of nodes.
            if graph.names().len() <= 10_000 {
                graph.to_svg(|_| ([0; 4], ""));
            }
        }
    });
});
