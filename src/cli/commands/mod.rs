//! A file for each command: its arguments, and how its answer looks.

pub mod agenda;
pub mod calendars;
pub mod check;
pub mod cycle;
pub mod demo;
pub mod doctor;
pub mod history;
pub mod init;
pub mod link;
pub mod man;
pub mod options;
pub mod report;
pub mod service;
pub mod solve;
pub mod status;
pub mod tasks;
pub mod today;
pub mod web;
pub mod why;
