//! A headless Chromium, driven through the DevTools protocol on a pipe.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::project::Project;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --user-data-dir=profile --remote-debugging-pipe";

pub struct Browser {
    child: Child,
    replies: BufReader<ChildStdout>,
    session: Option<Value>,
    calls: u64,
    /// Every notice that the browser has sent.
    pub events: Vec<Value>,
}

impl Browser {
    /// Loads one of a project's files, which are all that it may reach.
    pub fn open(project: &Project, file: &str) -> Self {
        project.tool("chromium", "--version").ok();
        // Chromium refuses to start as root with its sandbox on.
        let as_root = if project.path("").metadata().unwrap().uid() == 0 { "--no-sandbox" } else { "" };
        let mut shell = project.command("sh", "-c");
        shell.arg(format!("exec chromium {FLAGS} {as_root} 3<&0 4>&1 </dev/null >chromium.log 2>&1"));
        let mut child = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(child.stdout.take().unwrap());
        let mut browser = Self { child, replies, session: None, calls: 0, events: Vec::new() };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        let mut attached = browser.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}));
        browser.session = Some(attached["sessionId"].take());
        for domain in ["Page", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        let screen = json!({"width": 1280, "height": 1000, "deviceScaleFactor": 1, "mobile": false});
        browser.call("Emulation.setDeviceMetricsOverride", screen);
        browser.load(project, file);
        browser
    }

    pub fn load(&mut self, project: &Project, file: &str) {
        self.events.clear();
        self.call("Page.navigate", json!({"url": format!("file://{}", project.path(file).display())}));
        while !self.events.iter().any(|event| event["method"] == "Page.loadEventFired") {
            let event = self.receive();
            self.events.push(event);
        }
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut message = json!({"id": self.calls, "method": method, "params": params});
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        self.child.stdin.as_ref().unwrap().write_all(format!("{message}\0").as_bytes()).unwrap();
        loop {
            let mut reply = self.receive();
            if reply["id"] == self.calls {
                assert!(reply["error"].is_null(), "{method}: {reply}");
                return reply["result"].take();
            }
            self.events.push(reply);
        }
    }

    /// A property of each element that a selector finds, such as `textContent`; the element is `e`.
    pub fn each(&mut self, selector: &str, property: &str) -> Vec<Value> {
        let expression = format!("[...document.querySelectorAll({})].map(e => {property})", json!(selector));
        let reply = self.call("Runtime.evaluate", json!({"expression": expression, "returnByValue": true}));
        reply["result"]["value"].as_array().unwrap_or_else(|| panic!("{reply}")).clone()
    }

    fn receive(&mut self) -> Value {
        let mut bytes = Vec::new();
        self.replies.read_until(0, &mut bytes).unwrap();
        assert_eq!(bytes.pop(), Some(0), "Chromium ended");
        serde_json::from_slice(&bytes).unwrap()
    }
}

impl Drop for Browser {
    /// Chromium ends, with all its processes, when its pipe closes.
    fn drop(&mut self) {
        drop(self.child.stdin.take());
        let _ = self.child.wait();
    }
}
