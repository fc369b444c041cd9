//! Schedules hold patient data, so a file that replaces another is open to no one new.

use std::fs::{File, OpenOptions};
use std::io;
use std::path::Path;

pub(super) use self::system::{hand_over, put_in_place};

/// Creates the draft of `target`. Whoever opens a file keeps it open whatever its permissions become, so the
/// draft of an existing file starts out private.
pub(super) fn create_draft(draft: &Path, target: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    if target.exists() {
        system::make_private(&mut options);
    }
    options.write(true).create_new(true).open(draft)
}

#[cfg(unix)]
mod system {
    use std::fs::{self, File, OpenOptions, Permissions};
    use std::io::{self, ErrorKind};
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
    use std::path::Path;

    use tempfile::NamedTempFile;
    use xattr::FileExt;

    const ACCESS_LIST: &str = "system.posix_acl_access";
    const GROUP_RIGHTS: u32 = 0o070;

    pub(super) fn make_private(options: &mut OpenOptions) {
        options.mode(0o600);
    }

    /// Gives `draft` the owner, group, access list and mode of `target`, if that exists.
    pub(in crate::files) fn hand_over(target: &Path, draft: &File) -> io::Result<()> {
        let existing = match fs::metadata(target) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            result => result?,
        };
        let keeps_group = fchown(draft, None, Some(existing.gid())).is_ok();
        // Only some users may give a file away, and the schedule matters more than its owner.
        let _ = fchown(draft, Some(existing.uid()), None);
        match xattr::get(target, ACCESS_LIST) {
            Ok(Some(list)) => draft.set_xattr(ACCESS_LIST, &list)?,
            // The draft may have inherited one from its folder.
            _ => _ = draft.remove_xattr(ACCESS_LIST),
        }
        let mode = if keeps_group { existing.mode() } else { for_another_group(existing.mode()) };
        draft.set_permissions(Permissions::from_mode(mode))
    }

    /// The members of another group get no more than everyone had.
    fn for_another_group(mode: u32) -> u32 {
        mode & (!GROUP_RIGHTS | (mode << 3))
    }

    pub(in crate::files) fn put_in_place(draft: NamedTempFile, target: &Path) -> io::Result<()> {
        draft.persist(target)?;
        Ok(())
    }

    #[test]
    fn the_rights_of_a_group_do_not_pass_to_another() {
        assert_eq!([0o660, 0o664, 0o604].map(for_another_group), [0o600, 0o644, 0o604]);
    }
}

#[cfg(windows)]
mod system {
    use std::fs::{File, OpenOptions};
    use std::io;
    use std::os::windows::fs::OpenOptionsExt;
    use std::path::Path;

    use tempfile::NamedTempFile;
    use winsafe::co::REPLACEFILE;

    pub(super) fn make_private(options: &mut OpenOptions) {
        const FILE_SHARE_DELETE: u32 = 4;
        options.share_mode(FILE_SHARE_DELETE);
    }

    /// Windows carries the access list over as it replaces the file.
    pub(in crate::files) fn hand_over(_target: &Path, _draft: &File) -> io::Result<()> {
        Ok(())
    }

    pub(in crate::files) fn put_in_place(draft: NamedTempFile, target: &Path) -> io::Result<()> {
        let draft = draft.into_temp_path();
        let (old, new) = (target.to_string_lossy(), draft.to_string_lossy().into_owned());
        match winsafe::ReplaceFile(&old, &new, None, REPLACEFILE::default()) {
            Ok(()) => Ok(()),
            Err(error) if target.exists() => Err(io::Error::from_raw_os_error(error.raw() as i32)),
            // There was nothing to replace, or it is gone and the draft is all that is left.
            Err(_) => Ok(draft.persist(target)?),
        }
    }
}
