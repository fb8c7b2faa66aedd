//! The Calendar API, and the one kind of request that google-calendar3 cannot make.

use google_calendar3::common::Delegate;
use google_calendar3::hyper::header::{AUTHORIZATION, CONTENT_TYPE, IF_MATCH, USER_AGENT};
use google_calendar3::hyper::{Method, Request, StatusCode};
use google_calendar3::{CalendarHub, Error as CallError, common};
use serde_json::Value;

use crate::google::api::{self, Hub};
use crate::google::error_reply::ErrorReply;
use crate::net::{AGENT, Client, Connector, Error, Failure};

pub type Api = api::Api<CalendarHub<Connector>>;
pub type Attempt = api::Attempt<CalendarHub<Connector>>;

impl Hub for CalendarHub<Connector> {
    fn with(client: Client<common::Body>, token: &str, base_url: &str) -> Self {
        let mut hub = Self::new(client, token.to_owned());
        hub.base_url(base_url.to_owned());
        hub.user_agent(AGENT.into());
        hub
    }

    fn meaning(reply: &ErrorReply) -> Failure<Error> {
        reply.meaning()
    }
}

impl Attempt {
    /// Sends a request with `If-Match` and with the nulls in its body, which the generated calls cannot.
    /// "No content" comes back as null.
    pub async fn send_if_match(
        mut self,
        method: Method,
        path: &str,
        etag: &str,
        body: Option<&Value>,
    ) -> Result<Option<Value>, CallError> {
        let mut request = Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.base_url))
            .header(USER_AGENT, AGENT)
            .header(AUTHORIZATION, format!("Bearer {}", self.token))
            .header(CONTENT_TYPE, "application/json");
        if !etag.is_empty() {
            request = request.header(IF_MATCH, etag);
        }
        let request = request
            .body(common::to_body(body.map(Value::to_string)))
            .map_err(std::io::Error::other)?;
        let (head, body) = self
            .hub
            .client
            .request(request)
            .await
            .map_err(CallError::HttpError)?
            .into_parts();
        let bytes = common::to_bytes(body).await.unwrap_or_default();
        let json = serde_json::from_slice(&bytes).ok();
        if head.status.is_success() {
            return Ok(if head.status == StatusCode::NO_CONTENT {
                Some(Value::Null)
            } else {
                json
            });
        }
        let reply = common::to_response(head, Some(bytes));
        self.capture.http_failure(&reply, json.as_ref());
        Err(CallError::Failure(reply))
    }
}
