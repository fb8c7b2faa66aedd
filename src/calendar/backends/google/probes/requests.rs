//! Requests that only `doctor` makes.

use chrono::DateTime;
use google_calendar3::hyper::Method;
use google_calendar3::hyper::header::DATE;
use serde_json::{Value, json};

use crate::calendar::backends::google::Google;
use crate::calendar::backends::google::api::Attempt;
use crate::calendar::backends::google::decode;
use crate::calendar::{Error, Event};
use crate::domain::time::Moment;
use crate::google::api::segment;

impl Google {
    /// Draws a new access token and uses it. Gives the time by Google's clock, if the reply tells it.
    pub async fn ping(&self) -> Result<Option<Moment>, Error> {
        let send = |Attempt {
                        hub, mut capture, ..
                    }| async move {
            let call = hub.calendar_list().list().max_results(1);
            let (reply, page) = call.delegate(&mut capture).doit().await?;
            let date = reply
                .headers()
                .get(DATE)
                .and_then(|date| date.to_str().ok());
            let time = date.and_then(|date| DateTime::parse_from_rfc2822(date).ok());
            Ok(decode::calendars((reply, page)).map(|_| time.map(|time| time.to_utc())))
        };
        self.api.access.forget_token().await;
        self.api.call("asking for the time", 0, send).await
    }

    /// Succeeds for one that is gone already.
    pub(super) async fn delete_calendar(&self, calendar: &str) -> Result<(), Error> {
        let path = format!("calendars/{}", segment(calendar)?);
        match self
            .send("deleting a calendar", Method::DELETE, &path, "", None)
            .await
        {
            Err(Error::NotFound) => Ok(()),
            outcome => outcome,
        }
    }

    /// The calendar itself is the guest who declines, so that nobody is invited.
    pub(super) async fn decline(&self, calendar: &str, event: &Event) -> Result<(), Error> {
        let path = format!(
            "calendars/{}/events/{}",
            segment(calendar)?,
            segment(&event.id)?
        );
        let body = json!({"attendees": [{"email": calendar, "responseStatus": "declined"}]});
        self.send(
            "declining an event",
            Method::PATCH,
            &path,
            &event.etag,
            Some(&body),
        )
        .await
    }

    pub(super) async fn move_event(
        &self,
        from: &str,
        event: &Event,
        to: &str,
    ) -> Result<(), Error> {
        let [from, id] = [&segment(from)?, &segment(&event.id)?];
        let send = |Attempt {
                        hub, mut capture, ..
                    }| async move {
            let call = hub.events().move_(from, id, to);
            decode::event(call.delegate(&mut capture).doit().await)
        };
        self.api.call("moving an event", 0, send).await.map(drop)
    }

    async fn send(
        &self,
        what: &str,
        method: Method,
        path: &str,
        etag: &str,
        body: Option<&Value>,
    ) -> Result<(), Error> {
        let send = |one: Attempt| one.send_if_match(method.clone(), path, etag, body);
        self.api.call(what, 1, send).await.map(drop)
    }
}
