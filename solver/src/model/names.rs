//! What errors call the variables and constraints of a model.

use std::ops::{Deref, DerefMut};

use super::Model;

#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    /// The names in force, outermost first.
    scopes: Vec<String>,
    /// Each change of the name in force, with the number of variables that there were then.
    history: Vec<(usize, Option<String>)>,
    /// The number of constraints that the user has stated.
    pub(super) stated: usize,
    /// The kind of the constraint that is being stated, which may be made of others.
    pub(super) stating: Option<&'static str>,
}

impl Names {
    /// What to call the `number`th thing of a sort, if it is added now.
    pub(super) fn describe(&self, sort: &str, number: usize) -> String {
        self.current().map_or_else(|| format!("{sort} {number}"), |name| format!("{sort} \"{name}\""))
    }

    pub(super) fn of_variable(&self, variable: usize) -> Option<&str> {
        let changes = self.history.partition_point(|&(first, _)| first <= variable);
        self.history[..changes].last().filter(|_| variable > 0)?.1.as_deref()
    }

    fn current(&self) -> Option<String> {
        (!self.scopes.is_empty()).then(|| self.scopes.join("/"))
    }

    fn note_change(&mut self, variables: usize) {
        self.history.pop_if(|(first, _)| *first == variables);
        self.history.push((variables, self.current()));
    }
}

impl Model {
    /// This model, with a name for whatever is added through the result. Errors quote that name.
    ///
    /// Names need not be unique. Nested ones are joined by `/`.
    ///
    /// ```
    /// # let mut model = fractio_solver::Model::new();
    /// let load = model.named("load").int(-1..=4);
    /// let lift = model.interval(0..=100, 5);
    /// model.named("crane").cumulative([(lift, load)], 3);
    /// assert_eq!(
    ///     model.validate().unwrap_err().to_string(),
    ///     "constraint \"crane\" (cumulative), variable \"load\": \
    ///      a size, demand or capacity can be -1; make it at least 0"
    /// );
    /// ```
    #[must_use = "the name applies only to what is added through the result"]
    pub fn named(&mut self, name: impl Into<String>) -> impl DerefMut<Target = Self> {
        self.names.scopes.push(name.into());
        self.names.note_change(self.domains.len());
        Scope(self)
    }
}

struct Scope<'a>(&'a mut Model);

impl Deref for Scope<'_> {
    type Target = Model;

    fn deref(&self) -> &Model {
        self.0
    }
}

impl DerefMut for Scope<'_> {
    fn deref_mut(&mut self) -> &mut Model {
        self.0
    }
}

impl Drop for Scope<'_> {
    fn drop(&mut self) {
        self.0.names.scopes.pop();
        self.0.names.note_change(self.0.domains.len());
    }
}
