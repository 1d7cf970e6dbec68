//! What `--graal` says.

use std::path::PathBuf;
use std::str::FromStr;

/// The compiler that the user asked for.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum GraalChoice {
    /// The release that the agent is built against.
    #[default]
    Bundled,
    /// A release on Maven Central. Its version is digits and dots, and so safe in XML and file names.
    Release(String),
    /// A folder of jars, or a checkout that mx has built.
    Folder(PathBuf),
    /// The one inside the JDK.
    Jdk,
}

impl FromStr for GraalChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<GraalChoice, String> {
        let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        match text {
            "" => Err("write a version such as 25.0.4, a folder, or jdk".to_owned()),
            "jdk" => Ok(GraalChoice::Jdk),
            _ if text.contains('.') && text.split('.').all(is_number) => Ok(GraalChoice::Release(text.to_owned())),
            _ => Ok(GraalChoice::Folder(text.into())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_digits_and_dots_are_a_version() {
        for version in ["25.0.4", "25.4.4.1.1"] {
            assert_eq!(version.parse(), Ok(GraalChoice::Release(version.into())));
        }
        for folder in ["./25.0.4", "25.0.4/", ".", "..", "./jdk", "25.0</version>"] {
            assert_eq!(folder.parse(), Ok(GraalChoice::Folder(folder.into())));
        }
        assert_eq!("jdk".parse(), Ok(GraalChoice::Jdk));
        assert!("".parse::<GraalChoice>().is_err());
    }
}
