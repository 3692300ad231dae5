//! Headless Chromium, driven over the DevTools pipe.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, geteuid, kill_process_group};
use serde_json::{Value, json};
use tempfile::TempDir;

const PATIENCE: Duration = Duration::from_secs(120);

/// Besides the first three, these keep Chromium off the network.
const FLAGS: &str = "--headless --disable-gpu --remote-debugging-pipe --disable-quic \
    --no-first-run --disable-background-networking --disable-component-update --disable-sync";

/// A browser with one tab. The program is `$CHROMIUM`, or else `chromium`.
pub struct Browser {
    process: Child,
    requests: ChildStdin,
    messages: Receiver<Value>,
    calls: u64,
    tab: Option<Value>,
    _profile: TempDir,
}

impl Browser {
    /// Starts a browser, and opens a page in it.
    pub fn open(address: &str) -> Self {
        let profile = tempfile::tempdir().unwrap();
        // Chromium speaks on descriptors 3 and 4, which a shell can set up without unsafe code.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "${CHROMIUM:-chromium}" "$@" 3<&0 4>&1 <&- >/dev/null"#, "sh"])
            .args(FLAGS.split_whitespace())
            .args(geteuid().is_root().then_some("--no-sandbox"))
            .arg("--window-size=1280,900")
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .env("TMPDIR", profile.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .unwrap();
        let (requests, output) = (process.stdin.take().unwrap(), process.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || {
            let texts = BufReader::new(output).split(0).map_while(Result::ok);
            let mut messages = texts.map_while(|text| serde_json::from_slice(&text).ok());
            messages.try_for_each(|message| sender.send(message))
        });

        let mut browser =
            Self { process, requests, messages, calls: 0, tab: None, _profile: profile };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": target["targetId"], "flatten": true});
        browser.tab = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        browser.call("Runtime.enable", json!({}));
        browser.call("Performance.enable", json!({"timeDomain": "threadTicks"}));
        browser.go(address);
        browser
    }

    /// Opens another page.
    pub fn go(&mut self, address: &str) {
        self.call("Page.navigate", json!({"url": address}));
        self.wait_until(&format!(
            "document.readyState == 'complete' && location == {}",
            json!(address)
        ));
    }

    /// The value of a JavaScript expression, or of the promise that it gives.
    pub fn evaluate(&mut self, expression: &str) -> Value {
        let call = json!({"expression": expression, "returnByValue": true, "awaitPromise": true});
        let mut outcome = self.call("Runtime.evaluate", call);
        assert!(outcome["exceptionDetails"].is_null(), "{expression}: {outcome}");
        outcome["result"]["value"].take()
    }

    /// Waits for a JavaScript expression to be true.
    pub fn wait_until(&mut self, condition: &str) {
        let start = Instant::now();
        while self.evaluate(&format!("Boolean({condition})")) != true {
            if start.elapsed() > PATIENCE {
                panic!("never true: {condition}\n{}", self.evaluate("document.body.innerText"));
            }
            thread::sleep(Duration::from_millis(50));
        }
    }

    /// The text of each element that a CSS selector matches.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let all = format!("[...document.querySelectorAll({})]", json!(selector));
        serde_json::from_value(self.evaluate(&format!("{all}.map(it => it.textContent)"))).unwrap()
    }

    /// Clicks with the mouse on the middle of the first element that a CSS selector matches.
    pub fn click(&mut self, selector: &str) {
        self.drag(selector, 0.5, 0.5);
    }

    /// Drags the mouse across an element, between two shares of its width.
    pub fn drag(&mut self, selector: &str, from: f64, to: f64) {
        let [x, y, width, height] = self.bounds(selector);
        for (kind, share) in [("mousePressed", from), ("mouseMoved", to), ("mouseReleased", to)] {
            let (x, y) = (x + share * width, y + height / 2.0);
            let event = json!({"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1});
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    /// Scrolls to the first element that a CSS selector matches, and gives its place and size.
    fn bounds(&mut self, selector: &str) -> [f64; 4] {
        let bounds = self.evaluate(&format!(
            "{{ const it = document.querySelector({}); it.scrollIntoView({{block: 'nearest'}});
                const box = it.getBoundingClientRect(); [box.x, box.y, box.width, box.height] }}",
            json!(selector),
        ));
        serde_json::from_value(bounds).unwrap()
    }

    /// Clicks on a button that saves a file, and gives what the page put in the file.
    pub fn save(&mut self, selector: &str) -> String {
        self.evaluate(
            "window.saved = new Promise((done) => {
                URL.createObjectURL = (blob) => (done(blob.text()), '#');
                HTMLAnchorElement.prototype.click = () => {};
            }), null",
        );
        self.click(selector);
        serde_json::from_value(self.evaluate("saved")).unwrap()
    }

    /// The milliseconds of processor time that the page's own thread has used.
    pub fn busy_time(&mut self) -> f64 {
        let metrics = self.call("Performance.getMetrics", json!({}))["metrics"].take();
        let time = metrics.as_array().unwrap().iter().find(|it| it["name"] == "ThreadTime");
        1000.0 * time.unwrap()["value"].as_f64().unwrap()
    }

    /// Clicks on a field, and types into it.
    pub fn type_into(&mut self, selector: &str, text: &str) {
        self.click(selector);
        self.call("Input.insertText", json!({"text": text}));
    }

    /// Calls a DevTools method. Any exception in the page fails the test.
    fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.calls += 1;
        let mut request = json!({"id": self.calls, "method": method, "params": parameters});
        if let Some(tab) = &self.tab {
            request["sessionId"] = tab.clone();
        }
        self.requests.write_all(format!("{request}\0").as_bytes()).expect("is chromium installed?");
        loop {
            let mut message = self.messages.recv_timeout(PATIENCE).expect("is chromium installed?");
            assert!(message["method"] != "Runtime.exceptionThrown", "{message}");
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
        }
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = kill_process_group(Pid::from_child(&self.process), Signal::KILL);
        let _ = self.process.wait();
    }
}
