"""nbgrader reads this file when it is run in this folder."""

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "plad_teach"
c.CourseDirectory.db_url = "sqlite:///gradebook.db"  # relative, since a ? or % in a full path is misread
c.ClearMarkScheme.enforce_metadata = False  # a mark scheme may stand in any read-only cell
c.Execute.timeout = 30  # seconds for one cell; a cell that takes longer is interrupted and earns nothing
