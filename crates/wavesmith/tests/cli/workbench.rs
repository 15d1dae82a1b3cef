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
        folder.ok("init coast");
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

    fn json(&self, route: &str, body: &Value) -> Value {
        serde_json::from_str(&answer(self.post(route, body)).1).unwrap()
    }

    /// The news once the level has caught up with `action`.
    fn act(&self, action: Value) -> Value {
        self.json("act", &json!({ "action": action }));
        let mut news = self.json("news", &json!({}));
        while !news["busy"].is_null() {
            news = self.json("news", &json!({ "version": news["version"] }));
        }
        news
    }

    fn export(&self, name: &str, overwrite: bool) -> Value {
        let level = &self.act(json!("stop"))["level"]["id"];
        self.json("act", &json!({ "action": { "export": { "name": name, "overwrite": overwrite, "level": level } } }))
    }

    fn problem_after_setting(&self, path: Value, value: &str) -> String {
        let news = self.act(json!({ "set": [[path, value]] }));
        self.act(json!("undo"));
        news["view"]["problem"]["message"].as_str().unwrap().to_owned()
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
    assert!(server.act(json!("stop"))["level"].is_object());
    for name in
        ["private.txt", "../private.txt", server.folder.path("private.txt").to_str().unwrap()]
    {
        let problem = server.problem_after_setting(json!(["rules", "from"]), name);
        assert!(problem.contains("there is no file"), "{problem}");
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
        assert!(server.export(name, true)["fault"].is_string(), "{name}");
    }
    assert_eq!(server.export("private.txt", false)["wouldReplace"], json!(["private.txt"]));
    assert_eq!(server.folder.read("level/private.txt"), "secret\n");
    let news = server.act(json!({ "upload": [["../a.txt", "Lg=="]] }));
    assert!(news["view"]["notice"]["message"].as_str().unwrap().contains("a plain name"));
    assert!(
        files_in(&server.folder.path("")) == before && server.folder.read("level/d.txt") == DUNGEON
    );
}

#[test]
fn a_save_is_no_change_and_a_level_that_is_no_longer_shown_is_not_written() {
    let server = Server::on("level/recipe.toml");
    // There is nothing to paint on until the first level is made.
    server.act(json!("stop"));
    let painted = server.act(json!({ "paint": [".", [[20, 20]]] }));
    assert_eq!(
        server.export("recipe.toml", true)["written"],
        json!(["recipe-level.json", "recipe.toml"])
    );
    let saved = server.act(json!("stop"));
    assert_eq!([&painted["view"]["isUnsaved"], &saved["view"]["isUnsaved"]], [true, false]);
    assert_eq!(saved["level"], painted["level"]);
    server.act(json!({ "seed": "2" }));
    let stale =
        json!({ "action": { "export": { "name": "a.txt", "level": saved["level"]["id"] } } });
    assert!(
        server.json("act", &stale)["fault"].is_string()
            && !server.folder.path("level/a.txt").exists()
    );
}

#[test]
fn it_limits_uploads_and_runs_no_command() {
    let server = Server::start();
    let (status, message) = answer(
        server.post("act", &json!({ "action": { "upload": [["a.txt", "A".repeat(43 << 20)]] } })),
    );
    assert!(status == 413 && message.contains("32 MiB"));
    for path in [json!(["score_with"]), json!(["search", "score_with"])] {
        assert!(
            server.problem_after_setting(path, "touch ran").contains("unknown key `score_with`")
        );
    }
    server.act(json!({ "set": [[["output"], "ran"]] }));
    assert!(!server.folder.path("ran").exists() && !server.folder.path("level/ran").exists());
}

#[test]
fn a_newer_request_stops_an_older_one() {
    let server = Server::start();
    server.act(json!("stop"));
    let endless = json!([[["level", "size"], 100], [["search", "resemble"], 1000]]);
    server.json("act", &json!({ "action": { "set": endless } }));
    assert!(server.json("news", &json!({}))["busy"].is_array());
    assert_eq!(server.act(json!("undo"))["level"]["width"], 48);
}

#[test]
fn objects_stay_where_the_tiles_do_and_a_saved_map_is_the_exported_one() {
    let server = Server::on("coast/recipe.toml");
    let objects = |name: &str| {
        server.export(name, true);
        let level: Value = server.folder.read(&format!("coast/{name}")).parse().unwrap();
        let is_far = |object: &&Value| {
            object["layer"] == "triggers" && object["x"].as_f64().unwrap() > 36.0 * 16.0
        };
        Vec::from_iter(
            level["objects"]
                .as_array()
                .unwrap()
                .iter()
                .filter(is_far)
                .map(|object| format!("{} {} {}", object["name"], object["x"], object["y"])),
        )
    };
    let before = objects("before.json");
    server.act(json!({ "reroll": [[4, 4, 24, 40], 1] }));
    server.act(json!({ "set": [[["rules", "share", "house"], 2]] }));
    assert!(before.len() > 3);
    assert_eq!(objects("after.json"), before);
    server.export("shown.tmx", true);
    server.export("recipe.toml", true);
    server.folder.ok("generate coast/recipe.toml -o coast/again.tmx");
    assert_eq!(server.folder.read("coast/again.tmx"), server.folder.read("coast/shown.tmx"));
}
