//! Whom the workbench answers, and what it lets them reach. The page itself is tested in a browser.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
    process::{Child, Command, Stdio},
};

use serde_json::{Value, json};

use crate::common::{DUNGEON, Folder, files_in};

struct Server {
    child: Child,
    host: String,
    secret: String,
    folder: Folder,
}

impl Server {
    /// It has `level/d.txt` open, and `private.txt` is not its to read.
    fn start() -> Self {
        Self::on("level/d.txt")
    }

    fn on(input: &str) -> Self {
        let folder = Folder::with(&[
            ("level/d.txt", DUNGEON),
            ("level/recipe.toml", "rules.from = 'd.txt'\n"),
            ("level/private.txt", "secret\n"),
            ("private.txt", "secret\n"),
        ]);
        let mut command = Command::new(env!("CARGO_BIN_EXE_wavesmith"));
        command.current_dir(folder.path("")).args(["workbench", input, "--no-open"]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let address = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let ["http:", "", host, secret, ""] = address.split('/').collect::<Vec<_>>()[..] else {
            panic!("{address}")
        };
        assert!(host.starts_with("127.0.0.1:") && secret.len() == 32);
        Self { child, host: host.to_owned(), secret: secret.to_owned(), folder }
    }

    fn begin(&self, line: &str, headers: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let request = format!(
            "{line} HTTP/1.1\r\n{headers}Connection: close\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        );
        // It may answer and close before a body that is too large has been sent.
        _ = stream.write_all(request.as_bytes());
        stream
    }

    fn post(&self, route: &str, body: &Value) -> TcpStream {
        self.begin(
            &format!("POST /{}/api/{route}", self.secret),
            &format!("Host: {}\r\n", self.host),
            &body.to_string(),
        )
    }

    fn act(&self, action: Value) -> Value {
        serde_json::from_str(&answer(self.post("act", &json!({ "action": action }))).1).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

fn answer(mut stream: TcpStream) -> (u16, String) {
    let mut bytes = Vec::new();
    _ = stream.read_to_end(&mut bytes);
    let text = String::from_utf8_lossy(&bytes);
    (text[9..12].parse().unwrap(), text.split_once("\r\n\r\n").unwrap().1.to_owned())
}

#[test]
fn it_answers_only_its_own_host_and_origin_with_the_secret() {
    let server = Server::start();
    let Server { host, secret, .. } = &server;
    assert_ne!(*secret, Server::start().secret);
    let own = format!("Host: {host}\r\n");
    let status = |path: &str, headers: &str| {
        answer(server.begin(&format!("POST {path}"), headers, "\"templates\"")).0
    };
    let path = format!("/{secret}/api/ask");
    assert_eq!(
        [status(&path, &own), status(&path, &format!("{own}Origin: http://{host}\r\n"))],
        [200; 2]
    );
    for headers in [
        "Host: example.test\r\n",
        &format!("{own}Origin: http://example.test\r\n"),
        &format!("{own}Origin: null\r\n"),
    ] {
        assert_eq!(status(&path, headers), 403, "{headers}");
    }
    for path in [
        "/",
        "//api/ask",
        &format!("/{}/api/ask", &secret[1..]),
        &format!("/{}/api/ask", "0".repeat(32)),
    ] {
        assert_eq!(status(path, &own), 403, "{path}");
    }
}

#[test]
fn it_reads_only_the_inputs_files_and_writes_only_beside_them() {
    let server = Server::start();
    assert!(server.act(json!("show"))["level"].is_object());
    for name in
        ["private.txt", "../private.txt", server.folder.path("private.txt").to_str().unwrap()]
    {
        let view = server.act(json!({ "set": [["rules", "from"], name] }));
        assert!(
            view["problem"]["message"].as_str().unwrap().contains("there is no file"),
            "{view}"
        );
        let page = server.begin(
            &format!("GET /{}/{name}", server.secret),
            &format!("Host: {}\r\n", server.host),
            "",
        );
        assert_eq!(answer(page).0, 404);
    }
    let before = files_in(&server.folder.path(""));
    for name in [
        "../a.txt",
        "sub/a.txt",
        server.folder.path("a.txt").to_str().unwrap(),
        ".profile",
        "a.sh",
        "d.txt",
    ] {
        assert_eq!(
            answer(server.post("ask", &json!({ "export": { "name": name, "overwrite": true } }))).0,
            400,
            "{name}"
        );
    }
    let asked = answer(
        server.post("ask", &json!({ "export": { "name": "private.txt", "overwrite": false } })),
    );
    assert!(
        asked.1.contains("wouldReplace") && server.folder.read("level/private.txt") == "secret\n"
    );
    assert_eq!(
        answer(server.post("act", &json!({ "action": { "upload": [["../a.txt", "Lg=="]] } }))).0,
        400
    );
    assert!(
        files_in(&server.folder.path("")) == before && server.folder.read("level/d.txt") == DUNGEON
    );
}

#[test]
fn saving_the_open_recipe_is_not_taken_for_a_later_change_on_the_disk() {
    let server = Server::on("level/recipe.toml");
    server.act(json!("show"));
    let ask = |query: Value| answer(server.post("ask", &query)).1;
    let saved = ask(json!({ "export": { "name": "recipe.toml", "overwrite": true } }));
    assert!(saved.contains(r#""hasChanged":true"#), "{saved}");
    assert_eq!(ask(json!("changed")), "false");
}

#[test]
fn it_limits_uploads_and_runs_no_command() {
    let server = Server::start();
    let (status, message) = answer(
        server.post("act", &json!({ "action": { "upload": [["a.txt", "A".repeat(32 << 20)]] } })),
    );
    assert!(status == 413 && message.contains("32 MiB"));
    for path in [json!(["score_with"]), json!(["search", "score_with"])] {
        let view = server.act(json!({ "set": [path, "touch ran"] }));
        assert!(view["problem"]["message"].as_str().unwrap().contains("unknown key `score_with`"));
        server.act(json!("undo"));
    }
    server.act(json!({ "set": [["output"], "ran"] }));
    assert!(!server.folder.path("ran").exists() && !server.folder.path("level/ran").exists());
}

#[test]
fn a_newer_request_stops_an_older_one() {
    let server = Server::start();
    let endless =
        "rules.from = 'd.txt'\nlevel.size = 100\nsearch.resemble = 1000\nsolver.timeout = 1e6";
    server.act(json!("show"));
    let older = server.post("act", &json!({ "action": { "text": endless } }));
    // Once the older one has been taken, the saved recipe is its own.
    let save = || {
        answer(server.post("ask", &json!({ "export": { "name": "r.toml", "overwrite": true } })))
    };
    while save().0 == 200 && !server.folder.read("level/r.toml").contains("1000") {}
    assert_eq!(server.act(json!("undo"))["level"]["width"], 48);
    assert_eq!(answer(older).1, r#"{"superseded":true}"#);
}
