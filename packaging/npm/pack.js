#!/usr/bin/env node
// Makes two npm tarballs in OUT: the launcher, `xstitch`, and the binary's package, such as `xstitch-linux-x64`.
//
// Usage: pack.js BINARY PLATFORM OUT
"use strict";
const { execSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const PLATFORMS = ["linux-x64", "linux-arm64", "darwin-x64", "darwin-arm64", "win32-x64"];

const [binary, platform, out] = process.argv.slice(2);
if (!out || !PLATFORMS.includes(platform)) {
  console.error(`usage: pack.js BINARY ${PLATFORMS.join("|")} OUT`);
  process.exit(2);
}
const checkout = path.join(__dirname, "../..");
const manifest = fs.readFileSync(path.join(checkout, "Cargo.toml"), "utf8");
const [version, description, license] = ["version", "description", "license"].map(
  (key) => new RegExp(`^${key} = "(.*)"`, "m").exec(manifest)?.[1],
);

/**
 * @param {string} name
 * @param {string} program
 * @param {object} fields
 */
function pack(name, program, fields) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "xstitch-"));
  const files = [program, ...["README.md", "LICENSE-MIT", "LICENSE-APACHE"].map((file) => path.join(checkout, file))];
  files.forEach((file) => fs.copyFileSync(file, path.join(folder, path.basename(file))));
  fs.chmodSync(path.join(folder, path.basename(program)), 0o755);
  const json = JSON.stringify({ name, version, description, license, ...fields }, null, 2);
  fs.writeFileSync(path.join(folder, "package.json"), json);
  const tarball = execSync("npm pack --silent", { cwd: folder, encoding: "utf8" }).trim();
  fs.copyFileSync(path.join(folder, tarball), path.join(out, tarball));
  fs.rmSync(folder, { recursive: true });
}

const [system, cpu] = platform.split("-");
fs.mkdirSync(out, { recursive: true });
pack(`xstitch-${platform}`, binary, { os: [system], cpu: [cpu], ...(system === "linux" && { libc: ["glibc"] }) });
pack("xstitch", path.join(__dirname, "xstitch.js"), {
  bin: { xstitch: "xstitch.js" },
  engines: { node: ">=18" },
  optionalDependencies: Object.fromEntries(PLATFORMS.map((each) => [`xstitch-${each}`, version])),
});
