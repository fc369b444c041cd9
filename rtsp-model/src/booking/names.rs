//! What messages call a problem's courses, days and linacs: ids and dates if it has them, else numbers.

use super::Problem;
use crate::dates::name_date;
use crate::wording::name_all;

impl Problem {
    /// `course 4`, or `courses C1, C4 and C9`.
    pub(crate) fn name_courses(&self, courses: &[usize]) -> String {
        name_all("course", &courses.iter().map(|&course| self.course_id(course)).collect::<Vec<_>>())
    }

    pub(crate) fn course_id(&self, course: usize) -> String {
        let id = self.courses().get(course).and_then(|course| course.needs.id.clone());
        id.unwrap_or_else(|| course.to_string())
    }

    /// `linac 4`, or `linacs M1 and M2`.
    pub(super) fn name_linacs(&self, linacs: &[usize]) -> String {
        let ids = self.department().agenda.as_ref().map(|agenda| &agenda.linac_ids);
        let id =
            |&linac: &usize| ids.and_then(|ids| ids.get(linac)).cloned().unwrap_or_else(|| linac.to_string());
        name_all("linac", &linacs.iter().map(id).collect::<Vec<_>>())
    }

    /// `day 4`, or `Fri 2027-01-08`.
    pub(super) fn name_day(&self, day: usize) -> String {
        let date = self.department().agenda.as_ref().and_then(|agenda| agenda.dates.get(day));
        date.map_or_else(|| format!("day {day}"), |&date| name_date(date))
    }
}
