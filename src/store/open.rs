//! Opening the database: making it, bringing it up to date, and setting it aside when it is damaged.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use sqlx::migrate::Migrator;
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, SqliteConnection};

use super::lock::private_file;
use super::{Error, Lock, Store, make_private_folder};

static MIGRATIONS: Migrator = sqlx::migrate!();
const FILE: &str = "slotwise.db";
/// For another process to open the database, which may take a migration.
const MAX_WAIT: Duration = Duration::from_secs(120);

impl Store {
    /// Makes the folder and the database if they are missing.
    pub async fn open(folder: &Path) -> Result<Self, Error> {
        Self::open_with(folder, &MIGRATIONS).await
    }

    /// Makes no file: where there is no database yet, it is an empty one.
    pub async fn open_existing(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(FILE);
        if path
            .try_exists()
            .map_err(|error| Error::of_file(&path, error))?
        {
            Self::open(folder).await
        } else {
            Self::in_memory().await
        }
    }

    /// Those that change when something is stored.
    pub fn files(folder: &Path) -> Vec<PathBuf> {
        let path = folder.join(FILE);
        vec![suffixed(&path, "-wal"), path]
    }

    /// An empty database that is gone once it is closed.
    pub async fn in_memory() -> Result<Self, Error> {
        Self::connect(
            SqliteConnectOptions::new().in_memory(true),
            ":memory:".into(),
            &MIGRATIONS,
        )
        .await
    }

    pub(super) async fn open_with(folder: &Path, migrations: &Migrator) -> Result<Self, Error> {
        make_private_folder(folder)?;
        let _alone = Lock::take(&folder.join("open.lock"), MAX_WAIT).await?;
        let path = folder.join(FILE);
        // Closing any handle of the file would drop the locks that this process's other connections hold on it.
        if !path.exists() {
            private_file(&path)?;
        }
        let options = SqliteConnectOptions::new()
            .filename(&path)
            .busy_timeout(Duration::from_secs(20));
        Self::connect(options, path, migrations).await
    }

    async fn connect(
        options: SqliteConnectOptions,
        path: PathBuf,
        migrations: &Migrator,
    ) -> Result<Self, Error> {
        let connection = options.disable_statement_logging().connect().await;
        let mut store = Self {
            connection: connection.map_err(|error| Error::of_database(&path, error))?,
            path,
        };
        match store.prepare(migrations).await {
            Ok(()) => Ok(store),
            Err(error) => {
                store.close().await;
                Err(error)
            }
        }
    }

    async fn prepare(&mut self, migrations: &Migrator) -> Result<(), Error> {
        let known = migrations
            .iter()
            .map(|migration| migration.version)
            .max()
            .unwrap_or(0);
        let found = version(&mut self.connection).await;
        let found = self.checked(found)?;
        if found > known {
            return Err(Error::Newer(self.path.clone()));
        }
        if 0 < found && found < known {
            self.verify().await?;
        }
        // An intent that a power cut took back would make our own deletion look like the user's.
        let set = sqlx::query("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")
            .execute(&mut self.connection)
            .await;
        self.checked(set)?;
        if found == known {
            return Ok(());
        }
        if found == 0 {
            return self.migrate(migrations).await;
        }

        let copy = vacant(&self.path, &format!("v{found}"));
        let outcome = async {
            self.copy_to(&copy).await?;
            self.migrate(migrations).await
        }
        .await;
        // Every opening tries again, and would leave one more copy.
        if outcome.is_err()
            && version(&mut self.connection)
                .await
                .is_ok_and(|now| now == found)
        {
            drop(fs::remove_file(copy));
        }
        outcome
    }

    async fn copy_to(&mut self, path: &Path) -> Result<(), Error> {
        private_file(path)?;
        let copy = sqlx::query("VACUUM INTO ?").bind(path.to_string_lossy());
        let copied = copy.execute(&mut self.connection).await;
        copied.map(drop).map_err(|error| Error::Unusable {
            path: path.to_owned(),
            cause: error.to_string(),
        })
    }

    /// Whatever makes it fail is no reason to set a sound database aside.
    async fn migrate(&mut self, migrations: &Migrator) -> Result<(), Error> {
        let migrated = migrations
            .run_direct(None, &mut self.connection, false)
            .await;
        migrated.map_err(|error| Error::Unusable {
            path: self.path.clone(),
            cause: error.to_string(),
        })
    }

    /// Has SQLite read the whole file for damage.
    pub async fn verify(&mut self) -> Result<(), Error> {
        let verdict = sqlx::query_scalar("PRAGMA quick_check(1)")
            .fetch_one(&mut self.connection)
            .await;
        let verdict: String = self.checked(verdict)?;
        if verdict == "ok" {
            return Ok(());
        }
        Err(Error::Damaged {
            path: self.path.clone(),
            cause: verdict.replace('\n', " "),
        })
    }

    /// Renames a damaged database, so that a new one can be made, and says where it went.
    pub async fn set_aside(folder: &Path) -> Result<PathBuf, Error> {
        let _alone = Lock::take(&folder.join("open.lock"), MAX_WAIT).await?;
        let path = folder.join(FILE);
        let aside = vacant(&path, "damaged");
        // The log goes first: left beside a new database, it would be played into it.
        for suffix in ["-wal", "-shm", ""] {
            match fs::rename(suffixed(&path, suffix), suffixed(&aside, suffix)) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => {
                    return Err(Error::of_file(&path, error));
                }
                _ => {}
            }
        }
        Ok(aside)
    }
}

/// The last migration that the database has had, or 0.
async fn version(connection: &mut SqliteConnection) -> Result<i64, sqlx::Error> {
    let stated: i64 = sqlx::query_scalar("PRAGMA user_version")
        .fetch_one(&mut *connection)
        .await?;
    let log = sqlx::query("SELECT 1 FROM sqlite_schema WHERE name = '_sqlx_migrations'")
        .fetch_optional(&mut *connection);
    if log.await?.is_none() {
        return Ok(stated);
    }
    let applied: Option<i64> = sqlx::query_scalar("SELECT max(version) FROM _sqlx_migrations")
        .fetch_one(connection)
        .await?;
    Ok(stated.max(applied.unwrap_or(0)))
}

fn suffixed(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// A name beside `path` that no file has.
fn vacant(path: &Path, label: &str) -> PathBuf {
    let numbered = (2..).map(|number| suffixed(path, &format!(".{label}-{number}")));
    let first = suffixed(path, &format!(".{label}"));
    [first.clone()]
        .into_iter()
        .chain(numbered)
        .find(|name| !name.exists())
        .unwrap_or(first)
}
