#!/usr/bin/env node
// Runs the binary of the package that npm has installed for this platform.
"use strict";
const { spawn } = require("node:child_process");

const platform = `${process.platform}-${process.arch}`;

function binary() {
  try {
    return require.resolve(`xstitch-${platform}/${process.platform === "win32" ? "xstitch.exe" : "xstitch"}`);
  } catch {
    console.error(`xstitch: error: the package xstitch-${platform} is not installed. There may be none for this`);
    console.error("platform, or optional dependencies were left out. `cargo install` builds xstitch from its source.");
    return process.exit(2);
  }
}

const child = spawn(binary(), process.argv.slice(2), { stdio: "inherit" });
// An editor stops its server by a signal to this process alone.
/** @type {NodeJS.Signals[]} */
const signals = ["SIGINT", "SIGTERM", "SIGHUP"];
signals.forEach((signal) => process.on(signal, () => child.kill(signal)));
child.on("error", (error) => {
  console.error(`xstitch: error: ${error.message}`);
  process.exit(2);
});
child.on("exit", (status, signal) => {
  if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  else process.exit(status ?? 2);
});
