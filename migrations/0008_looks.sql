-- A trial's page and its reports ask which of its readers have looked at its results.
CREATE INDEX audit_log_by_trial ON audit_log (trial_id, user_id);
